import { expect, test } from 'vitest';
import { estimate } from '../../src/index.js';
import { netSum } from '../../src/problems/sum/difference.js';
import { expectRight } from '../support/known.js';
import { QUIET, sum } from './support.js';

test('a net sum keeps what is real, and drops what is rounding', () => {
  expect(netSum([0.1, 0.1, 0.1, -0.3])).toBe(0);
  expect(netSum([1e9 + 0.5, -1e9])).toBe(0.5);
  expect(netSum([-Infinity, 1])).toBe(-Infinity);
});

test.each([
  { term: 'bernoulli(0.5)' },
  { term: 'bernoulli(0.5) * exponential(1)' },
  { term: 'bernoulli(0.5)', count: 'binomial(1, 1 - 1e-12)' },
])('constants that cancel leave %j a chance of being at most 0', async (group) => {
  expectRight(await estimate(sum({ terms: [{ term: 0.1, count: 3 }, { term: -0.3 }, group], atMost: 0 }), QUIET), 0.5);
});
