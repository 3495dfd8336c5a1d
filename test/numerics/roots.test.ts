import fc from 'fast-check';
import { test } from 'vitest';
import { findMinimum, findRoot, solveIncreasing } from '../../src/numerics/roots.js';
import { expectClose } from '../support/known.js';

test('roots are found to the last digits, and an open end is never touched', () => {
  fc.assert(
    fc.property(fc.double({ min: 1e-9, max: 1e9, noNaN: true }), (c) =>
      expectClose(
        findRoot((x) => x ** 3 - c, 0, 1e4),
        Math.cbrt(c),
        1e-14,
      ),
    ),
    { seed: 3 },
  );
  expectClose(
    solveIncreasing((x) => (x < 1 ? 1 / (1 - x) - 1e6 : Number.NaN), { start: 0, step: 1, high: 1 }),
    1 - 1e-6,
    1e-14,
  );
  expectClose(
    findMinimum((x) => (x - 2) ** 2, -5, 9),
    2,
    1e-7,
  );
});
