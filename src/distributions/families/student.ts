import { logBetaKernel, logBetaLower } from '../../numerics/beta.js';
import { logAdd, logComplement, logSubtract } from '../../numerics/log-space.js';
import { affine } from '../affine.js';
import { continuous } from '../continuous.js';
import type { Mathematics } from '../distribution.js';
import { type Family, POSITIVE, REAL } from '../family.js';
import { scratchArray } from '../fills.js';
import { gammaFill } from './gamma.js';

const spare = scratchArray();
/** Past this a square would overflow, and the tail is a plain power. */
const HUGE = 1e100;

function standardStudent(df: number): Mathematics {
  /** log(1 + x² / df). */
  const logStretch = (x: number): number =>
    Math.abs(x) < HUGE ? Math.log1p((x * x) / df) : 2 * Math.log(Math.abs(x)) - Math.log(df);
  const logPeak = logBetaKernel(df / 2, 0.5, df / (df + 1), 1 / (df + 1)) + ((df + 1) / 2) * logStretch(1);
  const logDensity = (x: number): number => logPeak - ((df + 1) / 2) * logStretch(x);
  const logAbove = (x: number): number => {
    if (x < 0) return logComplement(logAbove(-x));
    if (x >= HUGE) return logDensity(x) + Math.log(x / df);
    return logBetaLower(df / 2, 0.5, df / (df + x * x), (x * x) / (df + x * x)) - Math.LN2;
  };
  const logExcess = (x: number): number => {
    if (df <= 1) return Infinity;
    const moment = logDensity(x) + logStretch(x) + Math.log(df / (df - 1));
    return (x > 0 ? logSubtract : logAdd)(moment, Math.log(Math.abs(x)) + logAbove(x));
  };
  const halfChiSquare = gammaFill(df / 2);
  return continuous({
    min: -Infinity,
    max: Infinity,
    mean: df > 1 ? 0 : Number.NaN,
    variance: df > 2 ? df / (df - 2) : Infinity,
    tiltRange: [0, 0],
    tailIndex: [df, df],
    body: [0, 1],
    logDensity,
    logAbove,
    logBelow: (x) => logAbove(-x),
    logExcess,
    logDeficit: (x) => logExcess(-x),
    fill(random, out): void {
      const normals = random.fillNormal(spare(out.length));
      halfChiSquare(random, out);
      for (let i = 0; i < out.length; i++) out[i] = normals[i] * Math.sqrt(df / (2 * out[i]));
    },
  });
}

export const student: Family = {
  name: 'student',
  aliases: ['t', 'studentt', 'students'],
  parameters: { df: POSITIVE, location: REAL, scale: POSITIVE },
  defaults: { location: 0, scale: 1 },
  synonyms: { nu: 'df' },
  build: (df, location = 0, scale = 1) => affine(standardStudent(df), scale, location),
};

export const cauchy: Family = {
  name: 'cauchy',
  parameters: { location: REAL, scale: POSITIVE },
  build: (location, scale) => student.build(1, location, scale),
};
