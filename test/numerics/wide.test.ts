import fc from 'fast-check';
import { expect, test } from 'vitest';
import { amountOf } from '../../src/engine/amount.js';
import { wide, wideAdd, wideFromLog, wideToNumber, wideToText } from '../../src/numerics/wide.js';
import { expectClose } from '../support/known.js';

const ordinary = fc.double({ min: -1e100, max: 1e100, noNaN: true }).filter((x) => Math.abs(x) > 1e-100);

test('text reads back as the number', () => {
  fc.assert(
    fc.property(ordinary, (x) => expectClose(wideToText(wide(x), 12), x, 1e-11)),
    { seed: 1 },
  );
});

test('signed sums agree with doubles', () => {
  const holds = (a, b) =>
    Math.abs(wideToNumber(wideAdd(wide(a), wide(b))) - (a + b)) <= 1e-12 * (Math.abs(a) + Math.abs(b));
  fc.assert(fc.property(ordinary, ordinary, holds), { seed: 2 });
});

test('numbers past a double keep their digits, and have no value', () => {
  expect(amountOf(wideFromLog(-968 * Math.LN10 + Math.log(4.5)))).toMatchObject({
    value: null,
    text: '4.50000000000e-968',
  });
  expect(amountOf(10n ** 400n + 1n)).toMatchObject({ value: null, text: `1${'0'.repeat(399)}1` });
  expect(amountOf(wide(0))).toEqual({ value: 0, log10: null, text: '0' });
  expect(amountOf(wide(-0.7))).toEqual({ value: -0.7, log10: null, text: '-0.700000000000' });
  expect(amountOf(wide(Infinity))).toEqual({ value: null, log10: null, text: 'Infinity' });
});
