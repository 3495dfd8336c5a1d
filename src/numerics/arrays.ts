/** Sums and extremes of arrays of any length. Sums run from the first entry, as `reduce` would. */

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function sumBy<Item>(items: ArrayLike<Item>, term: (item: Item, index: number) => number): number {
  let sum = 0;
  for (let i = 0; i < items.length; i++) sum += term(items[i], i);
  return sum;
}

/** Neumaier's sum, which is right to a rounding or two however many values there are. */
export function carefulSum(values: ArrayLike<number>): number {
  let [sum, lost] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const next = sum + value;
    lost += Math.abs(sum) >= Math.abs(value) ? sum - next + value : value - next + sum;
    sum = next;
  }
  return sum + lost;
}

/** Entry k is the sum of the first k values. */
export function runningSums(values: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  return sums;
}

export function averageOf(values: ArrayLike<number>): number {
  return sumOf(values) / values.length;
}

/** The unbiased estimate, with one less than the count below the line. */
export function varianceOf(values: ArrayLike<number>): number {
  const mean = averageOf(values);
  return sumBy(values, (value) => (value - mean) ** 2) / (values.length - 1);
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function squaredLength(point: ArrayLike<number>): number {
  return dot(point, point);
}

/** Like `Math.max(floor, ...values)`, which overflows the stack on a long array. */
export function largestOf(values: ArrayLike<number>, floor = -Infinity): number {
  let largest = floor;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  return largest;
}

export function leastOf(values: ArrayLike<number>, ceiling = Infinity): number {
  let least = ceiling;
  for (let i = 0; i < values.length; i++) least = Math.min(least, values[i]);
  return least;
}
