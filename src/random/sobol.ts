/** Sobol points, randomised by Owen's nested scrambling. */
import { JUST_UNDER_ONE } from '../numerics/scalar.js';
import type { Random } from './random.js';
import { DIRECTION_NUMBERS } from './sobol-directions.js';

const BITS = 32;
const SEEDS = DIRECTION_NUMBERS.split(',');
const known: Int32Array[] = [];

export const SOBOL_DIMENSIONS = SEEDS.length + 1;

/** The columns of a dimension's generating matrix, with the first digit in the top bit. */
export function sobolDirections(dimension: number): Int32Array {
  if (known[dimension]) return known[dimension];
  const directions = Int32Array.from({ length: BITS }, (_, k) => 1 << (BITS - 1 - k));
  if (dimension > 0) {
    const [polynomial, ...initial] = SEEDS[dimension - 1].trim().split(' ').map(Number);
    const degree = initial.length;
    for (let k = 0; k < degree; k++) directions[k] = initial[k] << (BITS - 1 - k);
    for (let k = degree; k < BITS; k++) {
      let next = directions[k - degree] >>> degree;
      for (let back = 1; back <= degree; back++) if ((polynomial >> (degree - back)) & 1) next ^= directions[k - back];
      directions[k] = next;
    }
  }
  known[dimension] = directions;
  return directions;
}

/** Where each of 2^digits cells goes when every digit is flipped or not, by a coin for each value of those before it. */
function nestedPermutation(random: Random, digits: number): Int32Array {
  const cells = new Int32Array(2 ** digits);
  const coins = random.fillWords(new Uint32Array(1 + (cells.length >> 5)));
  for (let parents = 1; parents < cells.length; parents *= 2) {
    for (let parent = parents - 1; parent >= 0; parent--) {
      const coin = parents + parent;
      const child = 2 * cells[parent] + ((coins[coin >> 5] >>> (coin & 31)) & 1);
      cells[2 * parent] = child;
      cells[2 * parent + 1] = child ^ 1;
    }
  }
  return cells;
}

/**
 * Fills `out` with one coordinate of the first points of a freshly scrambled sequence. Each value alone is uniform
 * and strictly between 0 and 1. No two share a cell, so scrambling their later digits is drawing them afresh.
 */
export function fillSobol(random: Random, dimension: number, out: Float64Array): void {
  const directions = sobolDirections(dimension);
  const digits = Math.max(1, BITS - Math.clz32(out.length - 1));
  const cells = nestedPermutation(random, digits);
  random.fillUniform(out);
  for (let i = 1, point = 0; i <= out.length; i++) {
    out[i - 1] = Math.min(JUST_UNDER_ONE, (cells[point >>> (BITS - digits)] + out[i - 1]) / cells.length);
    point ^= directions[31 - Math.clz32(i & -i)];
  }
}
