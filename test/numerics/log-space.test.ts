import { expect, test } from 'vitest';
import { logAdd, logComplement, logSubtract } from '../../src/numerics/log-space.js';
import { expectClose } from '../support/known.js';

test('logarithms add and subtract far from 1', () => {
  expectClose(logAdd(-5000, -5000), -5000 + Math.LN2, 1e-15);
  expectClose(logComplement(-1e-30), Math.log(1e-30), 1e-15);
  expectClose(logComplement(-100), -Math.exp(-100), 1e-14);
  expect([logAdd(-Infinity, -Infinity), logSubtract(1, 1), logSubtract(3, -Infinity)]).toEqual([
    -Infinity,
    -Infinity,
    3,
  ]);
});
