import fc from 'fast-check';
import { test } from 'vitest';
import { sumBy, sumOf } from '../../src/numerics/arrays.js';
import { aliasTable } from '../../src/random/alias.js';
import { expectClose } from '../support/known.js';

test('each index of an alias table has its own weight', () => {
  const anyWeight = fc.oneof(
    fc.constant(0),
    fc.integer({ min: -2000, max: 300 }).map((power) => 10 ** (power / 100)),
  );
  const holds = (others) => {
    const weights = [1, ...others];
    const { thresholds, aliases } = aliasTable(weights);
    weights.forEach((weight, index) => {
      const borrowed = sumBy(thresholds, (kept, cell) => (aliases[cell] === index ? 1 - Math.min(1, kept) : 0));
      expectClose((Math.min(1, thresholds[index]) + borrowed) / weights.length, weight / sumOf(weights), 1e-12);
    });
  };
  fc.assert(fc.property(fc.array(anyWeight, { maxLength: 30 }), holds), { seed: 1, numRuns: 300 });
});
