/** Where a total can fall, so that no rounding in a long sum decides whether it has reached a threshold. */

import type { Lattice } from '../../../distributions/distribution.js';
import { sumBy } from '../../../numerics/arrays.js';
import { commonStep, firstStepAbove, firstStepAtLeast } from '../../../numerics/decimal.js';
import type { Bound } from '../scalar.js';
import { type Part, spreadOf } from './parts.js';

/** Totals this close, in relative terms, count as equal. */
export const TIE = 1e-11;

function latticeOf(parts: readonly Part[]): Lattice | undefined {
  const strides: number[] = [];
  for (const { term, count } of parts) {
    if (!term.lattice) return undefined;
    if (term.min < term.max) strides.push(term.lattice.step);
    if (count.distribution) strides.push(term.min < term.max ? term.lattice.origin : term.min);
  }
  const step = commonStep(strides);
  const start = ({ term, count }: Part): number =>
    count.distribution ? 0 : count.mean * (term.min < term.max ? (term.lattice?.origin ?? 0) : term.min);
  return step === undefined ? undefined : { origin: sumBy(parts, start), step };
}

/** A *cut* is a number that the total never equals, so passing it needs no rule for ties. */
export class Spacing {
  readonly lattice: Lattice | undefined;
  /** The size of terms that may cancel exactly, and leave only their rounding. */
  private readonly cancelling: number;

  constructor(parts: readonly Part[]) {
    this.lattice = latticeOf(parts);
    const signed = parts.some(({ term }) => term.min < 0) && parts.some(({ term }) => term.max > 0);
    const atomic = signed ? parts.filter(({ term }) => term.form !== 'continuous') : [];
    this.cancelling = atomic.reduce((most, { term }) => Math.max(most, spreadOf(term)), 1e-280);
  }

  /** The step at `x`, or 0 where there is none that a double could tell. */
  stepAt(x: number): number {
    const step = this.lattice?.step ?? 0;
    return step > 2 * this.slack(x) ? step : 0;
  }

  slack(x: number): number {
    return TIE * (Math.abs(x) + this.cancelling);
  }

  /** The total passes this cut exactly when it passes the upper `bound`. */
  cut({ at, inclusive }: Bound): number {
    const step = this.stepAt(at);
    if (!this.lattice || step === 0) return at + (inclusive ? -1 : 1) * this.slack(at);
    const { origin } = this.lattice;
    return origin + step * ((inclusive ? firstStepAtLeast : firstStepAbove)(at, step, origin) - 0.5);
  }

  above(x: number): number {
    return this.cut({ at: x, inclusive: false });
  }

  /** The greatest possible total up to `x`. */
  floor(x: number): number {
    const step = this.stepAt(x);
    return Number((step > 0 ? this.above(x) - step / 2 : x).toPrecision(step > 0 ? 14 : 12)) + 0;
  }

  /** The possible total just before `x`, which must be one. */
  before(x: number): number {
    return this.stepAt(x) > 0 ? this.floor(x - this.stepAt(x) / 2) : x - 2 * this.slack(x);
  }
}
