/**
 * Normal quantiles in bulk, from a table that fills as it is used. It needs no logarithm and no branch, and is right
 * to 1e-12 standard deviations. A cell is an eighth of the way from one power of 2 to the next.
 */
import { cellValue, fitCell, TERMS } from './cell-polynomials.js';
import { normalQuantile } from './normal.js';

const CELLS_PER_OCTAVE = 8;
/** The table reaches down to 2 to the minus this. */
const OCTAVES = 128;
/** A double's upper word has 20 bits of fraction, and the first 3 of them pick the cell. */
const CELL_SHIFT = 17;
const CELL_OF_ONE = 0x3ff00000 >> CELL_SHIFT;

const terms = new Float64Array(OCTAVES * CELLS_PER_OCTAVE * TERMS);
/** For each cell, the slope and the intercept that map it to the span from -1 to 1. The slope is 0 until it is fitted. */
const maps = new Float64Array(2 * OCTAVES * CELLS_PER_OCTAVE);
const bits = new DataView(new ArrayBuffer(8));

/** Cells are counted down from 1. */
function fit(cell: number): void {
  const halfWidth = 2 ** -(1 + Math.floor(cell / CELLS_PER_OCTAVE)) / (2 * CELLS_PER_OCTAVE);
  const middle = 4 * CELLS_PER_OCTAVE - 1 - 2 * (cell % CELLS_PER_OCTAVE);
  fitCell(terms, cell, (t) => normalQuantile((middle + t) * halfWidth));
  maps[2 * cell] = 1 / halfWidth;
  maps[2 * cell + 1] = middle;
}

/** Replaces each p, strictly between 0 and 1, by the z with P(Z <= z) = p. A negative entry -p gives -z. */
export function toNormalQuantiles(values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) {
    const p = Math.abs(values[i]);
    const upper = +(p > 0.5);
    const tail = upper + (1 - 2 * upper) * p;
    const sign = 1 - 2 * (upper ^ +(values[i] < 0));
    bits.setFloat64(0, tail, true);
    const cell = CELL_OF_ONE - 1 - (bits.getInt32(4, true) >> CELL_SHIFT);
    if (cell >= OCTAVES * CELLS_PER_OCTAVE) {
      values[i] = sign * normalQuantile(tail);
      continue;
    }
    if (maps[2 * cell] === 0) fit(cell);
    values[i] = sign * cellValue(terms, cell, tail * maps[2 * cell] - maps[2 * cell + 1]);
  }
  return values;
}
