/** The tail and the excess of a sum from ever finer grids, extrapolated until two of them agree. */

import { distributionOf } from '../../../../distributions/build.js';
import type { Lattice } from '../../../../distributions/distribution.js';
import type { Law } from '../../../../distributions/law.js';
import { sumBy } from '../../../../numerics/arrays.js';
import { commonStep } from '../../../../numerics/decimal.js';
import { logAdd, logSum } from '../../../../numerics/log-space.js';
import type { OutOfReach } from '../../../kind.js';
import type { Part } from '../parts.js';
import type { Spacing } from '../spacing.js';
import type { Allowance } from './allowance.js';
import { atomMasses, chooseWindow, type GridPart, spreadMasses, type TiltedTotal, tiltedTotal } from './grid.js';

/** log P(total > cut), and log E max(total − cut, 0). */
export interface Beyond {
  logTail: number;
  logExcess: number;
}

/** How the grid lies: its first step, and the spacing of the atoms that it keeps exactly. */
interface Layout {
  shifts: number[];
  /** The cut, less the least that the fixed counts contribute. */
  cut: number;
  step: number;
  atomStep?: number;
  /** Every term lies on the first grid, so that nothing is approximated. */
  complete: boolean;
}

/** The tail and the excess on one grid in units of exp(logUnit), with the mass of the point at the cut. */
interface Reading {
  logUnit: number;
  tail: number;
  excess: number;
  mass: number;
}

const TOLERANCE = 2e-7;
const FIRST_POINTS = 256;
/** The cap stands this many points past the cut, clear of the points that are interpolated. */
const MARGIN = 4;

/** Values of which every atom is a whole combination. */
function atomsOf(law: Law): number[] {
  const { form, lattice, min, max } = distributionOf(law);
  if (form === 'continuous') return [];
  if (law.type === 'finite') return [...law.values];
  if (law.type === 'mixture') return law.laws.flatMap(atomsOf);
  if (lattice) return [min, min + lattice.step];
  if (law.type === 'affine') return atomsOf(law.law).map((x) => law.shift + law.scale * x);
  return law.type === 'clamped' ? [...[min, max].filter(Number.isFinite), ...atomsOf(law.law)] : [];
}

/** What each term is measured from: its least value, unless its count is random. */
function shiftsOf(parts: readonly Part[]): number[] {
  return parts.map(({ term, count }) => (count.distribution ? 0 : term.min));
}

/** The lattice of those atoms of the total that lie less than `reach` above its least value. */
export function atomLattice(parts: readonly Part[], reach = Infinity): Lattice | undefined {
  const shifts = shiftsOf(parts);
  const atoms = parts.flatMap(({ term }, g) => {
    const own = atomsOf(term.law).map((x) => x - shifts[g]);
    return term.max < Infinity ? own.filter((x) => x < reach) : own;
  });
  const step = atoms.some((x) => x > 0) ? commonStep(atoms) : undefined;
  return step === undefined ? undefined : { origin: sumBy(parts, ({ count }, g) => count.mean * shifts[g]), step };
}

function layoutOf(parts: readonly Part[], spacing: Spacing, whole: number, mostPoints: number): Layout {
  const shifts = shiftsOf(parts);
  const cut = whole - sumBy(parts, ({ count }, g) => count.mean * shifts[g]);
  const step = spacing.stepAt(whole);
  if (step > 0 && cut / step <= mostPoints / 4) return { shifts, cut, step, atomStep: step, complete: true };
  const atomStep = atomLattice(parts, 1.1 * cut)?.step;
  if (atomStep === undefined || cut / atomStep > 8 * FIRST_POINTS)
    return { shifts, cut, step: cut / FIRST_POINTS, complete: false };
  const halvings = Math.max(0, Math.ceil(Math.log2((FIRST_POINTS * atomStep) / cut)));
  return { shifts, cut, step: atomStep / 2 ** halvings, atomStep, complete: false };
}

/** The masses from point `first` on, with the tilt undone, in units of exp(logUnit). */
function untilted({ masses, logScale }: TiltedTotal, tilt: number, first: number, logUnit: number): Float64Array {
  return masses.slice(first).map((mass, i) => mass * Math.exp(logScale - tilt * (first + i) - logUnit));
}

function exactly(masses: Float64Array, at: number): [tail: number, excess: number] {
  let [tail, excess] = [0, 0];
  for (let k = Math.floor(at) + 1; k < masses.length; k++) {
    tail += masses[k];
    excess += masses[k] * (k - at);
  }
  return [tail, excess];
}

/** For masses that stand for a density: the tail is read between points and the excess on them, by cubics. */
function smoothly(masses: Float64Array, at: number): [tail: number, excess: number] {
  const cubic = (offset: number, part: 0 | 1): number => {
    const first = Math.floor(at - offset) - 1 + offset;
    const t = at - first;
    const weights = [
      ((1 - t) * (t - 2) * (t - 3)) / 6,
      (t * (t - 2) * (t - 3)) / 2,
      (t * (1 - t) * (t - 3)) / 2,
      (t * (t - 1) * (t - 2)) / 6,
    ];
    return sumBy(weights, (weight, i) => weight * exactly(masses, first + i)[part]);
  };
  return [cubic(0.5, 0), cubic(0, 1)];
}

/** The last two extrapolations agree. The error goes as the step squared, or as the step where a density jumps. */
function extrapolated(values: readonly number[]): number | undefined {
  const eliminate = (row: readonly number[], factor: number): number[] =>
    row.slice(1).map((value, i) => (factor * value - row[i]) / (factor - 1));
  const squared = eliminate(values, 4);
  const settled = [squared, eliminate(squared, 16), eliminate(squared, 2)].find((row) => {
    const [last, before, earlier] = row.toReversed();
    return Math.abs(last - before) <= TOLERANCE * last && Math.abs(before - earlier) <= 40 * TOLERANCE * last;
  });
  return settled?.at(-1);
}

export async function beyondOnGrids(
  parts: readonly Part[],
  spacing: Spacing,
  whole: number,
  allowance: Allowance,
): Promise<Beyond | OutOfReach> {
  if (parts.some(({ term, count }) => (count.distribution ? term.min < 0 : term.min === -Infinity))) {
    return { outOfReach: 'its terms can be negative' };
  }
  const { shifts, cut, step: firstStep, atomStep, complete } = layoutOf(parts, spacing, whole, allowance.mostPoints);
  const capAt = (step: number): number => Math.ceil(cut / step) + MARGIN;
  const atomsAt = (step: number): GridPart[] =>
    parts.map(({ term, count }, g) => {
      const logMasses = atomMasses(term, shifts[g], step, Math.round((atomStep ?? step) / step), capAt(step));
      if (complete) logMasses[capAt(step)] = term.logAbove(shifts[g] + (capAt(step) - 0.5) * step);
      return { count, logMasses };
    });
  const spreadAt = (step: number): GridPart[] =>
    parts.map(({ term, count }, g) => ({ count, logMasses: spreadMasses(term, shifts[g], step, capAt(step)) }));
  const noise = 1e-15 * sumBy(parts, ({ count }) => count.mean + 1);
  const tooFine = { outOfReach: 'no grid within the limit is fine enough for six digits' };

  const readings: Reading[] = [];
  let window: ReturnType<typeof chooseWindow>;
  let windowStep = firstStep;
  for (let step = firstStep; ; step /= 2) {
    if (!(await allowance.spend(parts.length * (cut / step) * (readings.length < 4 ? 20 : 1)))) return tooFine;
    const grid = complete ? atomsAt(step) : spreadAt(step);
    // A coarse grid widens the total, and with it the window.
    if (readings.length < 4 || !window) [window, windowStep] = [chooseWindow(grid, cut / step), step];
    if (!window) {
      if (complete || cut / step > 16 * FIRST_POINTS)
        return { outOfReach: 'the sum spreads too far past the threshold' };
      continue;
    }
    const tilt = (window.tilt * step) / windowStep;
    const size = 2 ** Math.ceil(Math.log2((window.span * cut) / step) - 1e-9);
    if (size > allowance.mostPoints || !(await allowance.spend((parts.length + 1) * size))) return tooFine;

    const all = tiltedTotal(grid, tilt, size);
    const first = Math.max(0, Math.floor(cut / step) - MARGIN);
    const at = cut / step - first;
    const logUnit = all.logScale - (tilt * cut) / step;
    const masses = untilted(all, tilt, first, logUnit);
    const atoms = complete
      ? masses
      : atomStep
        ? untilted(tiltedTotal(atomsAt(step), tilt, size), tilt, first, logUnit)
        : masses.map(() => 0);
    const rest = masses.map((mass, k) => mass - atoms[k]);
    const [[atomTail, atomExcess], [restTail, restExcess]] = [exactly(atoms, at), smoothly(rest, at)];
    const logCapped = logSum(
      parts.map(({ term, count }, g) => Math.log(count.mean) + term.logExcess(shifts[g] + capAt(step) * step)),
    );
    const tail = atomTail + restTail;
    const excess = Math.exp(logAdd(Math.log(step * (atomExcess + restExcess)), logCapped - logUnit));
    if (!(tail > Math.max(noise, Math.exp(window.logLost - logUnit)) / TOLERANCE)) {
      if (complete || cut / step > 16 * FIRST_POINTS) return { outOfReach: 'rounding would swamp the answer' };
      readings.length = 0;
      continue;
    }
    if (complete) return { logTail: logUnit + Math.log(tail), logExcess: logUnit + Math.log(excess) };

    readings.push({ logUnit, tail, excess, mass: rest[Math.round(at)] });
    const found = settledReading(readings, parts.some(({ term }) => term.form !== 'continuous') && !atomStep);
    if (found) return found;
  }
}

/** An atom of the total on the cut would be split in two on every grid. Its mass alone does not halve with the step. */
function settledReading(readings: readonly Reading[], mayHideAtoms: boolean): Beyond | undefined {
  const { logUnit } = readings[readings.length - 1];
  const column = (name: 'tail' | 'excess' | 'mass'): number[] =>
    readings.map((reading) => reading[name] * Math.exp(reading.logUnit - logUnit));
  const tail = extrapolated(column('tail'));
  const excess = column('excess').includes(Infinity) ? Infinity : extrapolated(column('excess'));
  if (tail === undefined || excess === undefined) return undefined;
  const [mass, coarser] = column('mass').toReversed();
  if (mayHideAtoms && Math.abs(2 * mass - coarser) > 2 * TOLERANCE * tail) return undefined;
  return { logTail: logUnit + Math.log(tail), logExcess: logUnit + Math.log(excess) };
}
