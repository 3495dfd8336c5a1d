import type { Complex } from '../numerics/complex.js';
import type { Random } from '../random/random.js';
import type { Law } from './law.js';

/** Every value is `origin` plus a whole number of `step`s. */
export interface Lattice {
  origin: number;
  step: number;
}

/** log E exp(θX) with its first two derivatives, which are the mean and variance of the tilted law. */
export interface Cumulant {
  value: number;
  mean: number;
  variance: number;
}

/** A law with its mathematics. Every function keeps its relative accuracy far into both tails. */
export interface Distribution {
  readonly law: Law;
  /** Ends of the support; infinite where there is none. */
  readonly min: number;
  readonly max: number;
  /** Infinite, or NaN when both tails are, where the moment does not exist. */
  readonly mean: number;
  readonly variance: number;
  /** `mixed` has both atoms and a density. */
  readonly form: 'continuous' | 'discrete' | 'mixed';
  readonly lattice?: Lattice;
  /** The cumulant is finite strictly between these. An end of 0 means that the tail on that side is heavy. */
  readonly tiltRange: readonly [low: number, high: number];
  /** On each side, moments are finite below this order. It is Infinity unless that tail falls like a power. */
  readonly tailIndex: readonly [lower: number, upper: number];

  /** log P(X > x). */
  logAbove(x: number): number;
  /** log P(X < x). */
  logBelow(x: number): number;
  /** log P(X = x). */
  logAtom(x: number): number;
  /** The density of the continuous part. */
  logDensity(x: number): number;
  /** log E max(X - x, 0). */
  logExcess(x: number): number;
  /** log E max(x - X, 0). */
  logDeficit(x: number): number;
  /** The value of positive probability that lies nearest to x; NaN where there is none. */
  nearestAtom(x: number): number;
  /** The least x with log P(X > x) <= logP. */
  upperQuantile(logP: number): number;
  /** The least x with log P(X <= x) >= logP. */
  lowerQuantile(logP: number): number;

  /** Its value is Infinity outside `tiltRange`. */
  cumulant(tilt: number): Cumulant;
  /** log E exp((tilt + i·frequency) X), on any branch of the logarithm. */
  complexCumulant(tilt: number, frequency: number): Complex;

  /** Fills `out` with independent draws. */
  fill(random: Random, out: Float64Array): void;
  /** A bulk sampler of the law reweighted by exp(tilt × x). Set-up is paid here, once. */
  tilted(tilt: number): Fill;
  /** The part strictly between two points, not rescaled: its cumulant at 0 is the logarithm of its probability. */
  between(low: number, high: number): Tiltable;
}

/** A measure that can be tilted. */
export type Tiltable = Pick<Distribution, 'cumulant' | 'complexCumulant' | 'tilted'>;

/** A distribution before it is given the law that names it. */
export type Mathematics = Omit<Distribution, 'law'>;

export type Fill = (random: Random, out: Float64Array) => void;
