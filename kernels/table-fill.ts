// Fills one column of a 0/1 table, for sequential importance sampling. Rows with the same remaining sum are alike,
// so a state is only a count of groups followed by each group's remaining sum and size, largest sum first.
import { spareUniform } from './random/xoshiro';

export { heapStart } from './random/heap';

/** 32 bytes, written by the caller. */
@unmanaged
class Column {
  /** A row's log odds gain slope * (value - 1) * the sum of value * (value - 1) over all rows. */
  slope: f64;
  sum: i32;
  /** How many columns come after this one. */
  later: i32;
  /** The log odds that a row gets a one, by its remaining sum. */
  logOdds: usize;
  /** The most ones that the later columns can give to k rows, by k. */
  capacity: usize;
  /** The length of `capacity`; 0 leaves dead ends possible. */
  capacities: i32;
}

/** Work space for one group, within 64 bytes. */
@unmanaged
class Group {
  odds: f64;
  value: i32;
  size: i32;
  /** Limits on the ones placed in this group and those before it. */
  low: i32;
  high: i32;
  /** Limits on the ones placed in this group. */
  least: i32;
  most: i32;
  /** The relative chance of each number of ones in this group. */
  terms: usize;
  /** The relative chance of completing the column, by the ones placed up to and in this group. */
  onward: usize;
}

const LOG_ODDS_LIMIT: f64 = 40;
const TINY: f64 = 1e-250;
/** The doubles that the recursion works on at once. */
const BLOCK = 8;

let random: usize = 0;
let logFactorials: usize = 0;
let groups: usize = 0;
let scratch: usize = 0;
/** The ones given to the rows of each remaining sum. */
let taken: usize = 0;

export function setUp(state: usize, factorials: usize, groupSpace: usize, work: usize, takenByValue: usize): void {
  random = state;
  logFactorials = factorials;
  groups = groupSpace;
  scratch = work;
  taken = takenByValue;
}

/** Group 0 is empty, and stands before the first. */
function groupAt(index: i32): Group {
  return changetype<Group>(groups + (index << 6));
}

function doubleAt(array: usize, index: i32): f64 {
  return load<f64>(array + (index << 3));
}

/** Reads a state into the groups with their limits (Gale and Ryser), and says whether the column can be filled. */
function bound(column: Column, state: usize, count: i32): bool {
  let rows = 0;
  let crowding: f64 = 0;
  for (let g = 1; g <= count; g++) {
    const group = groupAt(g);
    group.value = load<i32>(state + (g << 3));
    group.size = load<i32>(state + (g << 3), 4);
    rows += group.size;
    crowding += ((group.size * group.value) as f64) * (group.value - 1);
  }
  let passed = 0;
  let total = 0;
  for (let g = 1; g <= count; g++) {
    const group = groupAt(g);
    const before = groupAt(g - 1);
    passed += group.size;
    total += group.size * group.value;
    let needed = group.value > column.later ? passed : 0;
    if (column.capacities > 0) needed = total - load<i32>(column.capacity + (min(passed, column.capacities - 1) << 2));
    group.low = max(max(needed, before.low), column.sum - (rows - passed));
    group.high = min(column.sum, passed);
    if (group.low > group.high) return false;
    group.least = max(0, group.low - before.high);
    group.most = min(group.size, group.high - before.low);
    const logOdds = doubleAt(column.logOdds, group.value) + column.slope * crowding * (group.value - 1);
    group.odds = group.least === group.most ? 1 : Math.exp(max(-LOG_ODDS_LIMIT, min(LOG_ODDS_LIMIT, logOdds)));
  }
  return count > 0;
}

/** A common factor on the odds changes no chance. This one makes the column's sum typical, so nothing underflows. */
function centringFactor(sum: i32, count: i32): f64 {
  let factor: f64 = 1;
  if (sum <= 4) return factor;
  for (let round = 0; round < 200; round++) {
    let wanted = sum as f64;
    let rows: f64 = 0;
    let expected: f64 = 0;
    for (let g = 1; g <= count; g++) {
      const group = groupAt(g);
      if (group.least === group.most) {
        wanted -= group.least;
      } else {
        rows += group.size;
        expected += (group.size * factor * group.odds) / (1 + factor * group.odds);
      }
    }
    if (abs(expected - wanted) <= 3) break;
    factor *= ((wanted + 0.5) * (rows - expected + 0.5)) / ((expected + 0.5) * (rows - wanted + 0.5));
  }
  return factor;
}

/** Binomial terms outward from the largest, which is set to `peak`. */
function writeTerms(group: Group, odds: f64, peak: f64): void {
  const size = group.size;
  const mode = max(group.least, min(group.most, (((size + 1) * odds) / (1 + odds)) as i32));
  store<f64>(group.terms + (mode << 3), peak);
  let term = peak;
  for (let ones = mode + 1; ones <= group.most; ones++) {
    term *= (odds * (size - ones + 1)) / ones;
    store<f64>(group.terms + (ones << 3), term);
  }
  term = peak;
  for (let ones = mode - 1; ones >= group.least; ones--) {
    term *= (ones + 1) / (odds * (size - ones));
    store<f64>(group.terms + (ones << 3), term);
  }
}

/**
 * Writes the chances of completing the column before `group`, for a block of numbers of ones placed.
 * The group's own are 0 for a block's length past either of its limits, so the block needs no bounds.
 */
function convolveBlock(group: Group, placed: i32, out: usize): void {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  const last = min(group.most, group.high - placed);
  for (let ones = max(group.least, group.low - placed - (BLOCK - 1)); ones <= last; ones++) {
    const term = v128.load64_splat(group.terms + (ones << 3));
    const onward = group.onward + ((placed + ones) << 3);
    a = f64x2.add(a, f64x2.mul(term, v128.load(onward, 0)));
    b = f64x2.add(b, f64x2.mul(term, v128.load(onward, 16)));
    c = f64x2.add(c, f64x2.mul(term, v128.load(onward, 32)));
    d = f64x2.add(d, f64x2.mul(term, v128.load(onward, 48)));
  }
  v128.store(out, a, 0);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
}

function clearBlock(at: usize): void {
  const zeros = f64x2.splat(0);
  v128.store(at, zeros, 0);
  v128.store(at, zeros, 16);
  v128.store(at, zeros, 32);
  v128.store(at, zeros, 48);
}

/** Clears what lies either side of a group's onward chances, and gives the largest of them. */
function padOnward(group: Group): f64 {
  clearBlock(group.onward + ((group.low - BLOCK) << 3));
  clearBlock(group.onward + ((group.high + 1) << 3));
  let largest = f64x2.splat(0);
  for (let placed = group.low; placed <= group.high; placed += 2) {
    largest = f64x2.pmax(largest, v128.load(group.onward + (placed << 3)));
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** The backward recursion over groups and ones placed. It fails only where doubles cannot hold the chances. */
function lookOnward(sum: i32, count: i32): bool {
  const factor = centringFactor(sum, count);
  // Each array has a block of room after it, which is also room before the next.
  const width = (sum + 1 + BLOCK) << 3;
  let free = scratch + width;
  groupAt(count).onward = free;
  store<f64>(free + (sum << 3), 1);
  for (let g = count; g >= 1; g--) {
    const group = groupAt(g);
    const before = groupAt(g - 1);
    const largest = padOnward(group);
    if (largest < TINY) return false;
    group.terms = free + width;
    free += 2 * width;
    before.onward = free;
    writeTerms(group, factor * group.odds, 1 / largest);
    for (let placed = before.low; placed <= before.high; placed += BLOCK) {
      convolveBlock(group, placed, free + (placed << 3));
    }
  }
  return load<f64>(free) >= TINY;
}

function drawOnes(group: Group, placed: i32, total: f64): i32 {
  const last = min(group.most, group.high - placed);
  let chosen = max(group.least, group.low - placed);
  if (chosen === last) return chosen;
  let left = total * spareUniform(random);
  for (let ones = chosen; ones <= last && left > 0; ones++) {
    const chance = doubleAt(group.terms, ones) * doubleAt(group.onward, placed + ones);
    if (chance > 0) chosen = ones;
    left -= chance;
  }
  return chosen;
}

function append(state: usize, value: i32, size: i32): void {
  if (value === 0 || size === 0) return;
  const count = load<i32>(state);
  const last = state + (count << 3);
  if (count > 0 && load<i32>(last) === value) {
    store<i32>(last, load<i32>(last, 4) + size, 4);
  } else {
    store<i32>(last, value, 8);
    store<i32>(last, size, 12);
    store<i32>(state, count + 1);
  }
}

/**
 * Draws the column, or with `given` follows the ones already in `taken`, and moves the state on. Returns the log of
 * one over the column's chance: -Infinity at a dead end, and NaN where the chances underflow.
 */
export function fillColumn(address: usize, state: usize, given: bool): f64 {
  const column = changetype<Column>(address);
  const count = load<i32>(state);
  if (!bound(column, state, count)) return -Infinity;
  if (!lookOnward(column.sum, count)) return NaN;
  store<i32>(state, 0);
  let logWeight: f64 = 0;
  let chance: f64 = 1;
  let placed = 0;
  for (let g = 1; g <= count; g++) {
    const group = groupAt(g);
    const total = doubleAt(groupAt(g - 1).onward, placed);
    const ones = given ? load<i32>(taken + (group.value << 2)) : drawOnes(group, placed, total);
    store<i32>(taken + (group.value << 2), ones);
    placed += ones;
    chance *= (doubleAt(group.terms, ones) * doubleAt(group.onward, placed)) / total;
    if (chance < 1e-100) {
      logWeight -= Math.log(chance);
      chance = 1;
    }
    logWeight += doubleAt(logFactorials, group.size) - doubleAt(logFactorials, ones);
    logWeight -= doubleAt(logFactorials, group.size - ones);
    append(state, group.value, group.size - ones);
    append(state, group.value - 1, ones);
  }
  return logWeight - Math.log(chance);
}

/** Draws `count` columns in a row, and returns the sum of their log weights. */
export function fillColumns(first: usize, count: i32, state: usize): f64 {
  let logWeight: f64 = 0;
  for (let j = 0; j < count && logWeight > -Infinity; j++) logWeight += fillColumn(first + (j << 5), state, false);
  return logWeight;
}
