import { commonStep } from '../../numerics/decimal.js';

/** high - low as it was meant: 1000.3 - 1000.1 is 0.2. */
export function difference(low: number, high: number): number {
  const step = low === 0 || high === 0 ? undefined : commonStep([low, high]);
  return step ? Math.round((high - low) / step) * step : high - low;
}
