// Curveball trades (Strona et al.) on a 0/1 table whose rows are sets of bits, and the statistics of such a table.
// Rows and columns are both in order of falling sums. Scores are whole numbers, so ties are exact.
import { spareBits } from './random/xoshiro';

export { heapStart } from './random/heap';

const S2 = 0;
const C_SCORE = 1;
const CHECKERBOARDS = 2;
const NODF = 3;

let random: usize = 0;
let table: usize = 0;
let rows = 0;
let rowBytes: usize = 0;
/** The rows that may trade, in order, each repeated in proportion to how often it should. */
let picks: usize = 0;
let pickCount: u32 = 0;
/** The two rows of the latest trade as they were before it, the columns that it dealt, then a list of those. */
let spare: usize = 0;

let statistic = S2;
let rowSums: usize = 0;
let columnSums: usize = 0;
/** NODF's weight for a shared one, by the smaller sum of the pair. */
let weights: usize = 0;
/** The part of the score that all tables share. */
let offset: i64 = 0;

let first = 0;
let second = 0;
let moves = 0;

export function setUp(
  state: usize,
  bits: usize,
  height: i32,
  bytes: usize,
  list: usize,
  count: u32,
  work: usize,
): void {
  random = state;
  table = bits;
  rows = height;
  rowBytes = bytes;
  picks = list;
  pickCount = count;
  spare = work;
}

export function setStatistic(code: i32, ofRows: usize, ofColumns: usize, weightBySum: usize, shared: f64): void {
  offset = shared as i64;
  statistic = code;
  rowSums = ofRows;
  columnSums = ofColumns;
  weights = weightBySum;
}

function rowAt(row: i32): usize {
  return table + row * rowBytes;
}

function wholeAt(array: usize, index: i32): i32 {
  return load<i32>(array + (index << 2));
}

/** Scales the low 32 of some random bits to a number below `bound`. */
function below(bits: u64, bound: u32): u32 {
  return (((bits & 0xffffffff) * bound) >> 32) as u32;
}

/**
 * Any law of pairs that ignores the table keeps the tables equally likely. One pair in four has similar sums,
 * since in a nearly nested table no others can trade.
 */
function pickPair(): void {
  const bits = spareBits(random);
  const one = below(bits >> 32, pickCount);
  const reach =
    (bits & 3) === 0 ? max<u32>(1, (pickCount - 1) >> below(bits << 24, 32 - clz(pickCount))) : pickCount - 1;
  const other = one + 1 + below(bits, reach);
  first = wholeAt(picks, one);
  second = wholeAt(picks, other >= pickCount ? other - pickCount : other);
}

/**
 * Deals the columns that just one of two rows holds afresh between them. False if there was nothing to deal. Each of
 * the `halvings` leaves out half of the columns at random, for a smaller move.
 */
function tradeOnce(halvings: i32): bool {
  pickPair();
  const a = rowAt(first);
  const b = rowAt(second);
  const bytes = rowBytes;
  const before = spare;
  const open = before + 2 * bytes;
  let onlyA = 0;
  let onlyB = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    const differing = load<u64>(a + at) ^ load<u64>(b + at);
    store<u64>(open + at, differing);
    onlyA += popcnt(differing & load<u64>(a + at)) as i32;
    onlyB += popcnt(differing & load<u64>(b + at)) as i32;
  }
  for (let k = 0; k < halvings; k++) {
    for (let at: usize = 0; at < bytes; at += 8) {
      const leftOut = load<u64>(open + at) & spareBits(random);
      store<u64>(open + at, load<u64>(open + at) ^ leftOut);
      onlyA -= popcnt(leftOut & load<u64>(a + at)) as i32;
      onlyB -= popcnt(leftOut & load<u64>(b + at)) as i32;
    }
  }
  const dealt = min(onlyA, onlyB);
  if (dealt === 0) return false;
  // The row with more of them takes all, and the other then draws its share back.
  const small = onlyA < onlyB ? a : b;
  const large = onlyA < onlyB ? b : a;
  const list = open + bytes;
  let left = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    const differing = load<u64>(open + at);
    store<u64>(before + at, load<u64>(a + at));
    store<u64>(before + bytes + at, load<u64>(b + at));
    store<u64>(small + at, load<u64>(small + at) & ~differing);
    store<u64>(large + at, load<u64>(large + at) | differing);
    for (let rest = differing; rest !== 0; rest &= rest - 1) {
      store<u32>(list + (left++ << 2), ((at << 3) as u32) + (ctz(rest) as u32));
    }
  }
  let bits: u64 = 0;
  for (let drawn = 0; drawn < dealt; drawn++) {
    // A word serves two draws.
    bits = (drawn & 1) === 0 ? spareBits(random) : bits >> 32;
    const place = list + (below(bits, left) << 2);
    const column = load<u32>(place);
    store<u32>(place, wholeAt(list, --left));
    const at = (column >> 6) << 3;
    const bit = (1 as u64) << (column as u64);
    store<u64>(small + at, load<u64>(small + at) | bit);
    store<u64>(large + at, load<u64>(large + at) ^ bit);
  }
  return true;
}

/** Returns how many of the trades had anything to deal. */
export function trade(count: i32, halvings: i32): i32 {
  let dealt = 0;
  for (let i = 0; i < count; i++) dealt += tradeOnce(halvings) as i32;
  return dealt;
}

function nestingWeight(sum: i32, otherSum: i32): i64 {
  return load<i64>(weights + ((sum === otherSum ? 0 : min(sum, otherSum)) << 3));
}

/** What a row scores with the rows before it. */
function pairScores(row: i32): i64 {
  const line = rowAt(row);
  const sum = wholeAt(rowSums, row);
  const bytes = rowBytes;
  const kind = statistic;
  let total: i64 = 0;
  for (let i = 0, other = table; i < row; i++, other += bytes) {
    let both = popcnt(load<i64>(line) & load<i64>(other));
    for (let at: usize = 8; at < bytes; at += 8) both += popcnt(load<i64>(line + at) & load<i64>(other + at));
    if (kind <= C_SCORE) total += both * both;
    else if (kind === CHECKERBOARDS) total += (both === 0) as i64;
    else total += both * nestingWeight(sum, wholeAt(rowSums, i));
  }
  return total;
}

/** NODF also scores pairs of columns. This is what one row gives to them. */
function columnScores(line: usize): i64 {
  let total: i64 = 0;
  let seen = 0;
  let larger = 0;
  let previous = 0;
  for (let at: usize = 0; at < rowBytes; at += 8) {
    for (let rest = load<u64>(line + at); rest !== 0; rest &= rest - 1) {
      const sum = wholeAt(columnSums, ((at << 3) as i32) + (ctz(rest) as i32));
      if (sum !== previous) larger = seen;
      total += load<i64>(weights + (sum << 3)) * larger;
      previous = sum;
      seen++;
    }
  }
  return total;
}

/**
 * The total of the column sums over the ones of `line` that `other` lacks. But for a constant, the C-score is s2 less
 * the total of row sum × column sum over all ones, which reads the same on the table turned over.
 */
function sumsOver(line: usize, other: usize = 0): i64 {
  let total: i64 = 0;
  for (let at: usize = 0; at < rowBytes; at += 8) {
    for (let rest = load<u64>(line + at) & ~(other ? load<u64>(other + at) : 0); rest !== 0; rest &= rest - 1) {
      total += wholeAt(columnSums, ((at << 3) as i32) + (ctz(rest) as i32));
    }
  }
  return total;
}

export function score(): f64 {
  let total = offset;
  for (let row = 0; row < rows; row++) {
    total += pairScores(row);
    if (statistic === C_SCORE) total -= sumsOver(rowAt(row)) * wholeAt(rowSums, row);
    if (statistic === NODF) total += columnScores(rowAt(row));
  }
  return total as f64;
}

/**
 * What the latest trade changed in the scores with the rows from `from` up to `to`. Whatever such a row gains in
 * common with the first traded row, it loses with the second.
 */
function pairChange(from: i32, to: i32): i64 {
  const bytes = rowBytes;
  const kind = statistic;
  const oldA = spare;
  const oldB = spare + bytes;
  const newA = rowAt(first);
  const sumA = wholeAt(rowSums, first);
  const sumB = wholeAt(rowSums, second);
  const wordA = load<i64>(oldA);
  const wordB = load<i64>(oldB);
  const wordNew = load<i64>(newA);
  let total: i64 = 0;
  for (let i = from, other = rowAt(from); i < to; i++, other += bytes) {
    let word = load<i64>(other);
    let withA = popcnt(word & wordA);
    let withB = popcnt(word & wordB);
    let withNew = popcnt(word & wordNew);
    for (let at: usize = 8; at < bytes; at += 8) {
      word = load<i64>(other + at);
      withA += popcnt(word & load<i64>(oldA + at));
      withB += popcnt(word & load<i64>(oldB + at));
      withNew += popcnt(word & load<i64>(newA + at));
    }
    const gain = withNew - withA;
    if (kind <= C_SCORE) {
      total += 2 * gain * (withNew - withB);
    } else if (kind === CHECKERBOARDS) {
      total += ((withNew === 0) as i32) + ((withB === gain) as i32) - ((withA === 0) as i32) - ((withB === 0) as i32);
    } else {
      const sum = wholeAt(rowSums, i);
      total += gain * (nestingWeight(sumA, sum) - nestingWeight(sumB, sum));
    }
  }
  return total;
}

/** The two traded rows have as much in common as before, so their own pair is left out. */
function scoreChange(): i64 {
  const low = min(first, second);
  const high = max(first, second);
  const change = pairChange(0, low) + pairChange(low + 1, high) + pairChange(high + 1, rows);
  if (statistic === C_SCORE) {
    const gain = sumsOver(rowAt(first), spare) - sumsOver(spare, rowAt(first));
    return change - gain * (wholeAt(rowSums, first) - wholeAt(rowSums, second));
  }
  if (statistic !== NODF) return change;
  const before = columnScores(spare) + columnScores(spare + rowBytes);
  return change + columnScores(rowAt(first)) + columnScores(rowAt(second)) - before;
}

function isUnchanged(): bool {
  const a = rowAt(first);
  for (let at: usize = 0; at < rowBytes; at += 8) if (load<u64>(a + at) !== load<u64>(spare + at)) return false;
  return true;
}

/** Trades, undoing any that takes `sign` times the score below `floor`. It is `start` before, and is returned. */
export function tradeAbove(count: i32, halvings: i32, sign: f64, start: f64, floor: f64): f64 {
  let current = start;
  for (let i = 0; i < count; i++) {
    if (!tradeOnce(halvings) || isUnchanged()) continue;
    const next = current + sign * (scoreChange() as f64);
    if (next >= floor) {
      current = next;
      moves++;
      continue;
    }
    for (let at: usize = 0; at < rowBytes; at += 8) {
      store<u64>(rowAt(first) + at, load<u64>(spare + at));
      store<u64>(rowAt(second) + at, load<u64>(spare + rowBytes + at));
    }
  }
  return current;
}

/** How many trades of `tradeAbove` changed the table since this was last asked. */
export function takeMoves(): i32 {
  const count = moves;
  moves = 0;
  return count;
}
