/** Numbers as people write them: 0.1 is a tenth, so seven of them reach 0.7 exactly. */
import { carefulSum, sumOf } from './arrays.js';

/** The relative rounding that a few operations leave in a number. */
export const ROUNDING = 8 * Number.EPSILON;
/** With more steps than this, any double would pass for a whole number of them. */
const MOST_STEPS = 1e13;
const LARGEST_DENOMINATOR = 10_000;

function isWhole(x: number): boolean {
  return Math.abs(x - Math.round(x)) <= ROUNDING * Math.abs(x);
}

/** a + b as it was meant, where they cancel and leave their rounding exposed: 0.1 × 3 - 0.3 is 0. */
export function decimalSum(a: number, b: number): number {
  const [sum, size] = [a + b, Math.max(Math.abs(a), Math.abs(b))];
  if (sum === 0 || !(Math.abs(sum) < size / 2)) return sum;
  const power = Math.round(Math.log10(MOST_STEPS)) - Math.floor(Math.log10(size));
  const tidy = Number(`${Math.round(sum * 10 ** power)}e${-power}`);
  return Math.abs(tidy - sum) <= ROUNDING * size ? tidy + 0 : sum;
}

export function greatestCommonDivisor(a: number, b: number): number {
  let [high, low] = [Math.abs(a), Math.abs(b)];
  while (low > 0) [high, low] = [low, high % low];
  return high;
}

/** The common step of the values, in whole multiples of `unit`, which must divide them all. */
function stepsOfUnit(values: ArrayLike<number>, perUnit: number): number | undefined {
  let divisor = 0;
  for (let i = 0; i < values.length; i++) {
    const steps = values[i] * perUnit;
    if (!isWhole(steps)) return undefined;
    if (divisor !== 1) divisor = greatestCommonDivisor(divisor, Math.round(steps));
  }
  return divisor;
}

function decimalStep(values: ArrayLike<number>, largest: number): number | undefined {
  for (let power = -Math.floor(Math.log10(largest)); largest * 10 ** power <= MOST_STEPS; power++) {
    const steps = stepsOfUnit(values, Number(`1e${power}`));
    if (steps) return Number(`${steps}e${-power}`);
  }
  return undefined;
}

/** Finds steps such as 1/3 or π, which divide the least value a modest number of times. */
function fractionalStep(values: ArrayLike<number>, least: number, largest: number): number | undefined {
  for (let parts = 1; parts <= LARGEST_DENOMINATOR && (largest / least) * parts < 1e8; parts++) {
    if (stepsOfUnit(values, parts / least)) return least / parts;
  }
  return undefined;
}

/** The largest step of which every value is a whole multiple, up to rounding. It is 1 where all are 0. */
export function commonStep(values: ArrayLike<number>): number | undefined {
  let [least, largest] = [Infinity, 0];
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size > 0) least = Math.min(least, size);
    largest = Math.max(largest, size);
  }
  if (largest === 0) return 1;
  if (!Number.isFinite(largest)) return undefined;
  const decimal = decimalStep(values, largest);
  // One double in thirty lies within rounding of some 13-digit decimal, so a coarser fraction comes first.
  if (decimal !== undefined && least / decimal < 1e9) return decimal;
  return fractionalStep(values, least, largest) ?? decimal;
}

/** (x - origin) / step, made whole where only rounding keeps it from being so. */
export function inSteps(x: number, step: number, origin = 0): number {
  const steps = (x - origin) / step;
  const whole = Math.round(steps) + 0;
  const slack = (ROUNDING * (Math.abs(x) + Math.abs(origin))) / Math.abs(step);
  return Math.abs(steps - whole) <= slack ? whole : steps;
}

/** The least whole k with origin + k × step > x. */
export function firstStepAbove(x: number, step: number, origin = 0): number {
  return Math.floor(inSteps(x, step, origin)) + 1;
}

/** The least whole k with origin + k × step >= x. */
export function firstStepAtLeast(x: number, step: number, origin = 0): number {
  return Math.ceil(inSteps(x, step, origin)) + 0;
}

/** `decimalSum` for many values. */
export function netSum(values: readonly number[]): number {
  const [gains, losses] = [Math.max, Math.min].map((part) => carefulSum(values.map((value) => part(0, value))));
  // Careful sums of endless values are not numbers.
  return Number.isFinite(gains - losses) ? decimalSum(gains, losses) : sumOf(values);
}
