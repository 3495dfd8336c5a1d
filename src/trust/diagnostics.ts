import type { Moments } from '../engine/moments.js';
import { fitTail } from './pareto.js';

/** What the weights of a run say of it. A figure is null where the weights cannot give it. */
export interface Diagnostics {
  /** Replications that were not zero. */
  hits: number;
  /** (Σw)² / Σw²: how many equal weights would carry as much information. */
  effectiveSamples: number | null;
  /** The shape of the largest weights' tail. Above 1/2 their variance is infinite. */
  paretoShape: number | null;
  /** The relative variance of the sample variance. */
  varianceOfVariance: number | null;
  /** The Berry–Esseen bound on how far the interval's coverage is from its level, at the sample's moments. */
  coverageError: number | null;
}

/** Shevtsova's constant. */
const BERRY_ESSEEN = 0.4748;

/** Deviations this small, in units of the largest weight, are rounding. */
const LEAST_VARIANCE = 1e-24;

export function isConstant({ squares, count }: Moments): boolean {
  return squares <= LEAST_VARIANCE * count;
}

/** The third absolute moment cannot be merged, so it is bounded: by Cauchy–Schwarz, and because weights are not negative. */
function absoluteCubes({ weights, mean, squares, cubes, fourths }: Moments): number {
  return Math.min(Math.sqrt(squares * fourths), weights ? cubes + 2 * mean * squares : Infinity);
}

function diagnosticsOf(moments: Moments): Diagnostics {
  const { weights, count, hits, mean, squares, fourths, largest } = moments;
  const varies = !isConstant(moments);
  return {
    hits,
    effectiveSamples: weights && hits > 0 ? (count * mean) ** 2 / (squares + count * mean * mean) : null,
    paretoShape: fitTail(largest, hits)?.shape ?? null,
    varianceOfVariance: varies ? Math.max(0, fourths / squares ** 2 - 1 / count) : null,
    coverageError: varies ? Math.min(1, (2 * BERRY_ESSEEN * absoluteCubes(moments)) / squares ** 1.5) : null,
  };
}

let latest: { moments: Moments; diagnostics: Diagnostics } | undefined;

/** The latest answer is remembered, since a result asks again for what its review has just seen. */
export function diagnose(moments: Moments): Diagnostics {
  if (latest?.moments !== moments) latest = { moments, diagnostics: diagnosticsOf(moments) };
  return latest.diagnostics;
}
