/** From one column of draws to its moments. */
import tallyKernel from '../generated/tally.js';
import { Kernel } from '../random/kernel.js';
import { blankList, LARGEST_KEPT, type Moments } from './moments.js';
import type { Column } from './sampler.js';

interface TallyExports {
  sumsAddress(): number;
  sumColumn(column: number, scaled: number, count: number, weights: number): number;
  keepLargest(column: number, count: number, weights: number, floor: number, most: number): number;
}

export interface Summary {
  moments: Moments;
  /** Each replication in units of exp(logScale). */
  scaled: Float64Array;
}

/** Longer columns get memory of their own, which is freed with them. */
const LONGEST_REUSED = 2 ** 16;
/** Far above rounding, so that what is dropped never depends on which floor was known. */
const FLOOR_MARGIN = 1e-9;

/** An array that is used again and again, since fresh ones are freed late and swell a long run's memory. */
export class Scratch {
  private array = new Float64Array(0);

  take(length: number): Float64Array {
    if (length > LONGEST_REUSED) return new Float64Array(length);
    if (length > this.array.length) this.array = new Float64Array(length);
    return this.array.subarray(0, length);
  }
}

/** A kernel with room for one column. */
class Summariser {
  /** The last column that had a hit, in units of its scale. */
  readonly scaled: Float64Array;
  private readonly call: TallyExports;
  private readonly column: Float64Array;
  private readonly sums: Float64Array;

  constructor(length: number) {
    const kernel = new Kernel<TallyExports>(tallyKernel);
    const [column, scaled] = [kernel.reserve(8 * (length + 1)), kernel.reserve(8 * (length + 1))];
    this.call = kernel.call;
    this.column = kernel.doubles(column, length);
    this.scaled = kernel.doubles(scaled, length);
    this.sums = kernel.doubles(kernel.call.sumsAddress(), 5);
  }

  moments(raw: Float64Array, weights: boolean, logFloor: number): Moments {
    const { call, column, sums } = this;
    const count = raw.length;
    column.set(raw);
    const hits = call.sumColumn(column.byteOffset, this.scaled.byteOffset, count, +weights);
    if (hits < 0) {
      throw new RangeError(`A sampler returned ${raw.find((x) => !((weights ? x : Math.abs(x)) < Infinity))}`);
    }
    if (hits === 0) {
      return { weights, count, hits, logScale: -Infinity, mean: 0, squares: 0, cubes: 0, fourths: 0, largest: [] };
    }
    const floor = weights ? logFloor : Math.exp(logFloor - FLOOR_MARGIN);
    const kept = call.keepLargest(column.byteOffset, count, +weights, floor, LARGEST_KEPT);
    const logScale = weights ? sums[0] : Math.log(sums[0]);
    const largest = blankList(kept);
    for (let i = 0; i < kept; i++) largest[i] = column[i];
    return {
      weights,
      count,
      hits,
      logScale,
      mean: sums[1],
      squares: sums[2],
      cubes: sums[3],
      fourths: sums[4],
      largest,
    };
  }
}

let reused: Summariser | undefined;

function summariserFor({ length }: Float64Array): Summariser {
  if (length > LONGEST_REUSED) return new Summariser(length);
  reused ??= new Summariser(LONGEST_REUSED);
  return reused;
}

function entriesOf(column: Column): Float64Array {
  return 'logs' in column ? column.logs : column.values;
}

/** Magnitudes at or below exp(logFloor) are known not to be among the largest. */
export function momentsOf(column: Column, logFloor = -Infinity): Moments {
  const raw = entriesOf(column);
  return summariserFor(raw).moments(raw, 'logs' in column, logFloor);
}

export function summarise(column: Column, logFloor = -Infinity, scratch = new Scratch()): Summary {
  const raw = entriesOf(column);
  const summariser = summariserFor(raw);
  const moments = summariser.moments(raw, 'logs' in column, logFloor);
  const scaled = scratch.take(raw.length);
  if (moments.hits === 0) scaled.fill(0);
  else scaled.set(summariser.scaled.subarray(0, raw.length));
  return { moments, scaled };
}
