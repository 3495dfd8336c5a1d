/** Bulk samplers made from lists, and from other samplers. */
import { aliasTable, pickAlias } from '../random/alias.js';
import type { Fill } from './distribution.js';

/** A work array that grows to the longest length asked of it. */
export function scratchArray(): (length: number) => Float64Array {
  let array = new Float64Array(0);
  return (length) => {
    if (array.length < length) array = new Float64Array(length);
    return array.length === length ? array : array.subarray(0, length);
  };
}

export function affineFill(fill: Fill, scale: number, shift: number): Fill {
  return (random, out) => {
    fill(random, out);
    for (let i = 0; i < out.length; i++) out[i] = shift + scale * out[i];
  };
}

export function aliasFill(values: Float64Array, weights: ArrayLike<number>): Fill {
  const table = aliasTable(weights);
  return (random, out) => {
    random.fillUniform(out);
    for (let i = 0; i < out.length; i++) out[i] = values[pickAlias(table, out[i])];
  };
}

/** Each part draws its share in bulk, and the draws are dealt out in the order picked. */
export function mixedFill(fills: readonly Fill[], weights: readonly number[]): Fill {
  const table = aliasTable(weights);
  const pools = scratchArray();
  const next = new Int32Array(fills.length);
  return (random, out) => {
    const pool = pools(out.length);
    random.fillUniform(out);
    next.fill(0);
    for (let i = 0; i < out.length; i++) {
      const part = pickAlias(table, out[i]);
      out[i] = part;
      next[part]++;
    }
    for (let part = 0, start = 0; part < fills.length; part++) {
      const count = next[part];
      if (count > 0) fills[part](random, pool.subarray(start, start + count));
      next[part] = start;
      start += count;
    }
    for (let i = 0; i < out.length; i++) out[i] = pool[next[out[i] | 0]++];
  };
}

/** A sampler that is set up at its first use. */
export function lazyFill(make: () => Fill): Fill {
  let fill: Fill | undefined;
  return (random, out) => {
    fill ??= make();
    fill(random, out);
  };
}
