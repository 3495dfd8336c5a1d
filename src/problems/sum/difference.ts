/** Arithmetic on numbers as people write them, where cancelling would leave only their rounding. */

import { carefulSum, sumOf } from '../../numerics/arrays.js';
import { commonStep } from '../../numerics/decimal.js';

/** high - low as it was meant: 1000.3 - 1000.1 is 0.2. */
export function difference(low: number, high: number): number {
  const step = low === 0 || high === 0 ? undefined : commonStep([low, high]);
  return step ? Math.round((high - low) / step) * step : high - low;
}

/** A sum as it was meant, even where its parts cancel: 3 × 0.1 and -0.3 make 0. */
export function netSum(values: readonly number[]): number {
  const [gains, losses] = [1, -1].map((sign) => carefulSum(values.map((value) => Math.max(0, sign * value))));
  // Careful sums of endless values are not numbers.
  return Number.isFinite(gains + losses) ? difference(losses, gains) : sumOf(values);
}
