import { expect, test } from 'vitest';
import { pickIndex } from '../../src/random/pick.js';

test('a place picks the weight that covers it, and never one of 0', () => {
  expect([0, 0.9, 1, 2.9, 3, 3.1].map((place) => pickIndex([0, 1, 0, 2, 0], place))).toEqual([1, 1, 3, 3, 3, 3]);
});
