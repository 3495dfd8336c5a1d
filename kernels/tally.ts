// The sums and the largest entries of one column of draws. The column has room for one more entry than `count`.
import { expOfNegative } from './tally/exp';
import { sortLargest } from './tally/largest';

export { heapStart } from './random/heap';

const SUMS = memory.data(40, 8);

/** Where `sumColumn` leaves the scale, the mean, and the sums of the deviations' second, third and fourth powers. */
export function sumsAddress(): usize {
  return SUMS;
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Stores the largest size as the scale. Gives the number of entries that are not zero, or -1 if one is no number. */
function scan(column: usize, bytes: usize, weights: bool): i32 {
  const zero = f64x2.splat(weights ? -Infinity : 0);
  const infinity = f64x2.splat(Infinity);
  const signless = i64x2.splat(weights ? -1 : i64.MAX_VALUE);
  let top = zero;
  let hits = i64x2.splat(0);
  let finite = i64x2.splat(-1);
  for (let at: usize = 0; at < bytes; at += 16) {
    const size = v128.and(v128.load(column + at), signless);
    top = f64x2.pmax(top, size);
    hits = i64x2.sub(hits, f64x2.ne(size, zero));
    finite = v128.and(finite, f64x2.lt(size, infinity));
  }
  store<f64>(SUMS, max(f64x2.extract_lane(top, 0), f64x2.extract_lane(top, 1)));
  return i64x2.all_true(finite) ? ((i64x2.extract_lane(hits, 0) + i64x2.extract_lane(hits, 1)) as i32) : -1;
}

/** Gives the sum of the scaled entries. */
function rescale(column: usize, scaled: usize, bytes: usize, weights: bool): f64 {
  const top = v128.load64_splat(SUMS);
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const raw = v128.load(column + at);
    const pair = weights ? inline.always(expOfNegative(f64x2.sub(raw, top))) : f64x2.div(raw, top);
    v128.store(scaled + at, pair);
    sum = f64x2.add(sum, pair);
  }
  return total(sum);
}

function sumDeviations(scaled: usize, bytes: usize, mean: f64): void {
  const means = f64x2.splat(mean);
  let squares = f64x2.splat(0);
  let cubes = squares;
  let fourths = squares;
  for (let at: usize = 0; at < bytes; at += 16) {
    const deviation = f64x2.sub(v128.load(scaled + at), means);
    const square = f64x2.mul(deviation, deviation);
    squares = f64x2.add(squares, square);
    cubes = f64x2.add(cubes, f64x2.mul(square, deviation));
    fourths = f64x2.add(fourths, f64x2.mul(square, square));
  }
  store<f64>(SUMS, mean, 8);
  store<f64>(SUMS, total(squares), 16);
  store<f64>(SUMS, total(cubes), 24);
  store<f64>(SUMS, total(fourths), 32);
}

/** Writes the column in units of its largest entry to `scaled`, and sums it. Gives what `scan` gives. */
export function sumColumn(column: usize, scaled: usize, count: i32, weights: bool): i32 {
  const bytes = (count as usize) << 3;
  // An odd entry is paired with one that adds nothing: first a zero, then the mean.
  store<f64>(column + bytes, weights ? -Infinity : 0);
  const hits = scan(column, bytes, weights);
  if (hits <= 0) return hits;
  const mean = rescale(column, scaled, bytes, weights) / (count as f64);
  store<f64>(scaled + bytes, mean);
  sumDeviations(scaled, bytes, mean);
  return hits;
}

/** Overwrites the column with the logarithms of its `most` largest sizes above the floor. Gives their number. */
export function keepLargest(column: usize, count: i32, weights: bool, floor: f64, most: i32): i32 {
  const signless: i64 = weights ? -1 : i64.MAX_VALUE;
  let end = column;
  for (let at = column, last = column + ((count as usize) << 3); at < last; at += 8) {
    const size = reinterpret<f64>(load<i64>(at) & signless);
    store<f64>(end, size);
    end += ((size > floor) as usize) << 3;
  }
  const wanted = min(end, column + ((most as usize) << 3));
  sortLargest(column, end, wanted);
  if (!weights) for (let at = column; at < wanted; at += 8) store<f64>(at, Math.log(load<f64>(at)));
  return ((wanted - column) >> 3) as i32;
}
