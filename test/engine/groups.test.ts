import fc from 'fast-check';
import { expect, test } from 'vitest';
import { groupSize } from '../../src/engine/groups.js';

test('a count on which a run to a precision can end keeps the usual groups', () => {
  const property = (usual, groups) => groupSize(usual, usual * groups) === groupSize(usual, undefined);
  fc.assert(fc.property(fc.integer({ min: 1, max: 5000 }), fc.integer({ min: 32, max: 1e6 }), property), { seed: 1 });
});

test('round counts are met exactly, in enough groups', () => {
  for (const usual of [1, 7, 256, 400, 1024, 4096]) {
    for (const samples of [100, 500, 1000, 2000, 30_000, 1e6]) {
      expect(samples % groupSize(usual, samples), `${usual}, ${samples}`).toBe(0);
      expect(samples / groupSize(usual, samples)).toBeGreaterThanOrEqual(32);
    }
  }
});

test('a prime count keeps large groups, and is passed by under one in 32', () => {
  expect([groupSize(256, 10_007), groupSize(1024, 10_007)]).toEqual([256, 312]);
});
