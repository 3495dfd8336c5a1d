import { expect, test } from 'vitest';
import { netSum } from '../../src/numerics/decimal.js';

test('a net sum keeps what is real, and drops what is rounding', () => {
  expect(netSum([0.1, 0.1, 0.1, -0.3])).toBe(0);
  expect(netSum([1e9 + 0.5, -1e9])).toBe(0.5);
  expect(netSum([-Infinity, 1])).toBe(-Infinity);
});
