import { expect, test } from 'vitest';
import {
  carefulSum,
  dot,
  largestOf,
  leastOf,
  runningSums,
  sumBy,
  sumOf,
  varianceOf,
} from '../../src/numerics/arrays.js';
import { countBelow, distinctAscending } from '../../src/numerics/sorted.js';

test('sums, products and the variance of a short list', () => {
  const values = [2, 4, 9];
  expect([sumOf(values), sumBy(values, (x, i) => x * i), dot(values, values), varianceOf(values)]).toEqual([
    15, 22, 101, 13,
  ]);
  expect([...runningSums(values)]).toEqual([0, 2, 6, 15]);
});

test('a careful sum keeps what a plain one loses', () => {
  expect([sumOf([1, 1e100, 1, -1e100]), carefulSum([1, 1e100, 1, -1e100])]).toEqual([0, 2]);
});

test('extremes of a list too long to spread, and of none', () => {
  const values = new Float64Array(500_000).map((_, i) => i - 7);
  expect([leastOf(values), largestOf(values)]).toEqual([-7, 499_992]);
  expect([leastOf([]), largestOf([]), largestOf([-1], 0)]).toEqual([Infinity, -Infinity, 0]);
});

test('sorting is by size, and a search counts only what is strictly below', () => {
  const sorted = distinctAscending([10, 9, -1, 10]);
  expect(sorted).toEqual([-1, 9, 10]);
  expect([-1, 9, 9.5, 11].map((x) => countBelow(sorted, x))).toEqual([0, 1, 2, 3]);
});
