/** Critical values for intervals. Every run needs them, so they do without the special functions, which load slowly. */
import { solveIncreasing } from './roots.js';

/** P(|Z| <= z) for a standard normal, by the series whose terms are all positive. */
function normalWithin(z: number): number {
  let sum = z;
  for (let term = z, k = 3; term > 1e-17 * sum; k += 2) {
    term *= (z * z) / k;
    sum += term;
  }
  return sum * Math.sqrt(2 / Math.PI) * Math.exp((-z * z) / 2);
}

/** P(|T| <= t) for whole degrees of freedom (Abramowitz and Stegun 26.7.3 and 26.7.4). */
function studentWithin(t: number, degrees: number): number {
  const angle = Math.atan(t / Math.sqrt(degrees));
  const cosine = Math.cos(angle);
  const odd = degrees % 2;
  let sum = 0;
  for (let power = odd, term = odd ? cosine : 1; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

const normalCriticals = new Map<number, number>();

/** Remembered, since a run asks after every block. */
function normalCritical(level: number): number {
  const z =
    normalCriticals.get(level) ??
    solveIncreasing((x) => normalWithin(x) - level, { start: 2, step: 0.5, low: 0, high: 9 });
  normalCriticals.set(level, z);
  return z;
}

/** The t with P(|T| <= t) = level. Infinite degrees of freedom give the normal's. */
export function studentCritical(level: number, degreesOfFreedom: number): number {
  if (degreesOfFreedom > 200) {
    const z = normalCritical(level);
    // Fisher's expansion in 1 / degrees.
    return (
      z + (z ** 3 + z) / (4 * degreesOfFreedom) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * degreesOfFreedom ** 2)
    );
  }
  const degrees = Math.max(1, Math.floor(degreesOfFreedom));
  return solveIncreasing((t) => studentWithin(t, degrees) - level, { start: 2, step: 0.5, low: 0 });
}
