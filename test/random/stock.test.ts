import { expect, test } from 'vitest';
import { Stock } from '../../src/random/stock.js';

test('a stock hands out each draw once, singly or in sums that span its refills', () => {
  let made = 0;
  const stock = new Stock((_random, out) => out.set(out.map(() => ++made)));
  const trace = [stock.next()];
  const sum = stock.sum(55, trace);
  expect(trace.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 56 }, (_, k) => k + 1));
  expect(trace[0] + sum).toBe((56 * 57) / 2);
});
