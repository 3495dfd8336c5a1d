/** How many of a column's largest magnitudes are kept for the fit of its tail. */
export const LARGEST_KEPT = 400;

/** The mergeable summary of one column. Its sums are in units of exp(logScale). */
export interface Moments {
  /** The column held log-weights rather than signed values. */
  weights: boolean;
  count: number;
  /** Replications that were not zero. */
  hits: number;
  logScale: number;
  mean: number;
  /** Sums of the second, third and fourth powers of the deviations from the mean. */
  squares: number;
  cubes: number;
  fourths: number;
  /** Logarithms of the largest magnitudes, descending. */
  largest: number[];
}

/** The logarithm below which a magnitude cannot be among the largest any more. It is finite, so JSON keeps it. */
export function floorOf(moments: Moments | undefined): number {
  return moments?.largest.length === LARGEST_KEPT ? moments.largest[LARGEST_KEPT - 1] : -Number.MAX_VALUE;
}

/** What turns the sums of `moments` into units of exp(logScale). */
export function unitFactor(moments: Moments, logScale: number): number {
  return moments.hits === 0 ? 0 : Math.exp(moments.logScale - logScale);
}

const BLANK_LIST = [...new Float64Array(LARGEST_KEPT).fill(Number.NaN)];

/** A list for the largest magnitudes. A copy of one that holds doubles is much quicker to fill than one that grows. */
export function blankList(length: number): number[] {
  return BLANK_LIST.slice(0, length);
}

function mergeLargest(a: number[], b: number[]): number[] {
  if (b.length === 0 || (a.length === LARGEST_KEPT && b[0] <= a[LARGEST_KEPT - 1])) return a;
  const merged = blankList(a.length + b.length);
  for (let i = 0, j = 0; i + j < merged.length; ) {
    merged[i + j] = j === b.length || (i < a.length && a[i] >= b[j]) ? a[i++] : b[j++];
  }
  return merged;
}

/** Pébay's update of central moments, after both sides are brought to one scale. */
export function mergeMoments(a: Moments, b: Moments): Moments {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const logScale = Math.max(a.logScale, b.logScale);
  const fa = unitFactor(a, logScale);
  const fb = unitFactor(b, logScale);
  const count = a.count + b.count;
  const p = a.count / count;
  const q = b.count / count;
  const gap = b.mean * fb - a.mean * fa;
  const a2 = a.squares * fa * fa;
  const b2 = b.squares * fb * fb;
  const a3 = a.cubes * fa * fa * fa;
  const b3 = b.cubes * fb * fb * fb;
  const between = gap * gap * count * p * q;
  return {
    weights: a.weights,
    count,
    hits: a.hits + b.hits,
    logScale,
    mean: a.mean * fa + gap * q,
    squares: a2 + b2 + between,
    cubes: a3 + b3 + between * gap * (p - q) + 3 * gap * (p * b2 - q * a2),
    fourths:
      a.fourths * fa * fa * fa * fa +
      b.fourths * fb * fb * fb * fb +
      between * gap * gap * (p * p - p * q + q * q) +
      6 * gap * gap * (p * p * b2 + q * q * a2) +
      4 * gap * (p * b3 - q * a3),
    largest: mergeLargest(a.largest, b.largest),
  };
}
