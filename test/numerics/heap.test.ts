import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap } from '../../src/numerics/heap.js';

test('a heap gives its items in the order of their keys', () => {
  const property = fc.property(fc.array(fc.integer()), (keys) => {
    const heap = new Heap();
    for (const [item, key] of keys.entries()) heap.push(item, key);
    expect(keys.map(() => keys[heap.pop()])).toEqual(keys.toSorted((a, b) => a - b));
  });
  fc.assert(property, { seed: 1 });
});
