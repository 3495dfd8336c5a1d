import fc from 'fast-check';
import { expect, test } from 'vitest';
import { normalQuantile } from '../../src/numerics/normal.js';
import { toNormalQuantiles } from '../../src/numerics/normal-table.js';

function miss(p) {
  const [z, mirrored] = toNormalQuantiles(Float64Array.of(p, -p));
  return Math.abs(z - normalQuantile(p)) + Math.abs(z + mirrored);
}

test('the table matches the quantile in every octave, and in the upper tail', () => {
  const matches = (octave, step) => {
    const p = 2 ** -octave * (1 + step / 4096);
    return miss(p) < 1e-12 && (octave > 50 || miss(1 - p) < 1e-12);
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 140 }), fc.nat(4095), matches), { seed: 1, numRuns: 3000 });
});

test.each([0.5, 0.25, 2 ** -128, 2 ** -129, 1e-300, 1 - 2 ** -53])('it is right at %d', (p) => {
  expect(miss(p)).toBeLessThan(1e-12);
});
