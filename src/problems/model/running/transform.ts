/** Maps a standard normal to an input through the nearer tail, so that nothing is lost past 1 - 1e-16. */
import { distributionOf } from '../../../distributions/build.js';
import type { Distribution } from '../../../distributions/distribution.js';
import type { Law } from '../../../distributions/law.js';
import { cellValue, fitCell, TERMS } from '../../../numerics/cell-polynomials.js';
import { logNormalTail, normalUpperQuantile } from '../../../numerics/normal.js';

const REACH = 12;
const SMOOTH_CELLS = 4;
const STEPPED_CELLS = 64;
const TOLERANCE = 1e-11;

const UNVISITED = 0;
const FITTED = 1;
const FLAT = 2;
const ROUGH = 3;

/** The score with this much probability below it and this much above, from whichever is smaller. */
export function scoreBetween(logBelow: number, logAbove: number): number {
  return logAbove < logBelow ? normalUpperQuantile(logAbove) : -normalUpperQuantile(logBelow);
}

/** Quantiles by a table of polynomials, each fitted at its first visit and checked against the law at both ends of its cell. */
export class QuantileTable {
  private readonly perUnit: number;
  private readonly states: Uint8Array;
  private readonly terms: Float64Array;

  constructor(readonly distribution: Distribution) {
    this.perUnit = distribution.form === 'discrete' ? STEPPED_CELLS : SMOOTH_CELLS;
    this.states = new Uint8Array(2 * REACH * this.perUnit);
    this.terms = new Float64Array(this.states.length * (distribution.form === 'discrete' ? 1 : TERMS));
  }

  exact(z: number): number {
    const logTail = logNormalTail(Math.abs(z));
    return z > 0 ? this.distribution.upperQuantile(logTail) : this.distribution.lowerQuantile(logTail);
  }

  at(z: number): number {
    if (!(z > -REACH && z < REACH - 1e-9)) return this.exact(z);
    const position = (z + REACH) * this.perUnit;
    const cell = position | 0;
    if (this.states[cell] === UNVISITED) this.states[cell] = this.fit(cell);
    const state = this.states[cell];
    if (state === FITTED) return cellValue(this.terms, cell, 2 * (position - cell) - 1);
    return state === FLAT ? this.terms[this.perUnit === STEPPED_CELLS ? cell : cell * TERMS] : this.exact(z);
  }

  private fit(cell: number): number {
    const inCell = (t: number): number => this.exact((cell + (t + 1) / 2) / this.perUnit - REACH);
    const [left, right] = [inCell(-1), inCell(1)];
    const stepped = this.perUnit === STEPPED_CELLS;
    if (left === right) {
      this.terms[stepped ? cell : cell * TERMS] = left;
      return FLAT;
    }
    const { min, max } = this.distribution;
    // A polynomial could step over the end of the support that it is within rounding of.
    const rounding = 10 * TOLERANCE * Math.max(Math.abs(left), Math.abs(right));
    if (stepped || left - min <= rounding || max - right <= rounding) return ROUGH;
    fitCell(this.terms, cell, inCell);
    const miss = Math.abs(cellValue(this.terms, cell, -1) - left) + Math.abs(cellValue(this.terms, cell, 1) - right);
    return miss <= 100 * TOLERANCE * (right - left) + 1e-3 * rounding ? FITTED : ROUGH;
  }
}

/** x = shift + scale × z, or its exponential, or what a table gives. */
export class Transform {
  readonly distribution: Distribution;
  private readonly shift: number = 0;
  private readonly scale: number = 1;
  private readonly exponential: boolean = false;
  private readonly table: QuantileTable | undefined = undefined;

  constructor(law: Law) {
    this.distribution = distributionOf(law);
    if (law.type === 'family' && (law.family === 'normal' || law.family === 'lognormal')) {
      [this.shift, this.scale] = law.parameters;
      this.exponential = law.family === 'lognormal';
    } else this.table = new QuantileTable(this.distribution);
  }

  at(z: number): number {
    if (this.table !== undefined) return this.table.at(z);
    const x = this.shift + this.scale * z;
    return this.exponential ? Math.exp(x) : x;
  }

  /** The same, where an infinite score stands for an end of the support. */
  reaching(z: number): number {
    return Number.isFinite(z) ? this.at(z) : z < 0 ? this.distribution.min : this.distribution.max;
  }
}

const KEPT = 256;
const byFamily = new Map<string, Transform>();
const byIdentity = new WeakMap<Law, Transform>();

/** Inputs of one law share a table. What a table gives does not depend on the order of its visits. */
export function transformOf(law: Law): Transform {
  const known = byIdentity.get(law);
  if (known) return known;
  const key = law.type === 'family' ? `${law.family} ${law.parameters}` : undefined;
  const made = (key === undefined ? undefined : byFamily.get(key)) ?? new Transform(law);
  if (byFamily.size >= KEPT) byFamily.clear();
  if (key !== undefined) byFamily.set(key, made);
  byIdentity.set(law, made);
  return made;
}
