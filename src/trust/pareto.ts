/**
 * The shape of a generalised Pareto law fitted to the largest weights (Vehtari, Simpson, Gelman, Yao and Gabry,
 * "Pareto smoothed importance sampling"). Above 1/2 the variance is infinite, and above 1 the mean is.
 */

export interface TailFit {
  shape: number;
  /** How many of the largest weights were fitted, and the logarithm of the weight just below them. */
  size: number;
  logThreshold: number;
  logScale: number;
}

const FEWEST_FITTED = 10;
const FEWEST_DISTINCT = 4;
/** Their weak prior, which draws a short tail's shape towards 1/2. */
const PRIOR = { shape: 0.5, observations: 10 };
/** Logarithms this close are one weight, reached by different roundings. */
const TIE = 1e-9;
/** With these limits a product cannot overflow. */
const LEAST_QUARTILE = 1e-200;
const LARGEST_PRODUCT = 1e100;
/** The likelihood is 0/0 at a rate of 0, and rounding this near to it. */
const LEAST_RATE = 1e-9;

/**
 * Excesses over the last entry, ascending, in units of the largest weight. Weights on a lattice come in ties, which
 * no continuous law fits, so each tie is spread evenly over the gap down to the next value.
 */
function excessesOf(logs: readonly number[]): number[] | undefined {
  const threshold = Math.exp(logs[logs.length - 1] - logs[0]);
  const excesses: number[] = [];
  let distinct = 0;
  for (let start = 0, end = 1; end < logs.length; end++) {
    if (logs[start] - logs[end] <= TIE) continue;
    const gap = (logs[start] - logs[end]) / (end - start);
    for (let i = 0; i < end - start; i++) excesses.push(Math.exp(logs[start] - i * gap - logs[0]) - threshold);
    distinct++;
    start = end;
  }
  return distinct >= FEWEST_DISTINCT && excesses.length >= FEWEST_FITTED ? excesses.reverse() : undefined;
}

/** The mean of log(1 - rate × excess), by products: a logarithm of each would be most of a short run's review. */
function shapeAt(excesses: readonly number[], rate: number): number {
  let sum = 0;
  let product = 1;
  for (let i = 0; i < excesses.length; i++) {
    product *= 1 - rate * excesses[i];
    if (product > LARGEST_PRODUCT || product < 1 / LARGEST_PRODUCT) {
      sum += Math.log(product);
      product = 1;
    }
  }
  return (sum + Math.log(product)) / excesses.length;
}

/** Zhang and Stephens' estimate: the likelihood-weighted mean of -shape / scale over a grid. */
function fitExcesses(excesses: readonly number[]): { shape: number; scale: number } {
  const size = excesses.length;
  const points = 20 + Math.floor(Math.sqrt(size));
  const quartile = Math.max(excesses[Math.floor(size / 4 + 0.5) - 1], LEAST_QUARTILE);
  let best = -Infinity;
  let total = 0;
  let mean = 0;
  for (let j = 0; j < points; j++) {
    const rate = 1 / excesses[size - 1] + (1 - Math.sqrt(points / (j + 0.5))) / (3 * quartile);
    if (Math.abs(rate * excesses[size - 1]) < LEAST_RATE) continue;
    const shape = shapeAt(excesses, rate);
    const logLikelihood = size * (Math.log(-rate / shape) - shape - 1);
    if (logLikelihood > best) {
      total *= Math.exp(best - logLikelihood);
      best = logLikelihood;
    }
    const weight = Math.exp(logLikelihood - best);
    total += weight;
    mean += ((rate - mean) * weight) / total;
  }
  const shape = shapeAt(excesses, mean);
  return { shape, scale: -shape / mean };
}

/** `largest` holds logarithms, descending. Undefined where too few differ to show a tail. */
export function fitTail(largest: readonly number[], hits: number): TailFit | undefined {
  const wanted = Math.min(largest.length - 1, Math.ceil(Math.min(hits / 5, 3 * Math.sqrt(hits))));
  const excesses = wanted >= FEWEST_FITTED ? excessesOf(largest.slice(0, wanted + 1)) : undefined;
  if (!excesses) return undefined;
  const { shape, scale } = fitExcesses(excesses);
  const size = excesses.length;
  const shrunk = (shape * size + PRIOR.shape * PRIOR.observations) / (size + PRIOR.observations);
  return { shape: shrunk, size, logThreshold: largest[wanted], logScale: Math.log(scale) + largest[0] };
}
