import fc from 'fast-check';
import { expect, it } from 'vitest';
import { logBetaLower } from '../../src/numerics/beta.js';
import { commonStep, firstStepAbove, firstStepAtLeast } from '../../src/numerics/decimal.js';
import { logChoose, logGammaLower, logGammaUpper, logPoissonTerm } from '../../src/numerics/gamma.js';
import { logAdd } from '../../src/numerics/log-space.js';
import { logNormalTail, normalQuantile, normalUpperQuantile } from '../../src/numerics/normal.js';
import { logIntegral } from '../../src/numerics/quadrature.js';
import { expectClose } from '../support/known.js';

const powerOfTen = (low, high) =>
  fc.integer({ min: 1000 * low, max: 1000 * high }).map((power) => 10 ** (power / 1000));
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 300 });

it('inverts the normal tail at any depth', () => {
  holds(powerOfTen(-12, 8), (depth) => expectClose(logNormalTail(normalUpperQuantile(-depth)), -depth, 1e-13));
  expectClose(normalQuantile(0.975), 1.959963984540054, 1e-15);
});

it('steps the incomplete gamma function from one shape to the next, in every regime', () => {
  holds(powerOfTen(-2, 7), powerOfTen(-2, 2), fc.boolean(), (shape, distance, above) => {
    const x = shape * (1 + distance / Math.sqrt(shape + 1)) ** (above ? 1 : -1);
    const term = logPoissonTerm(shape, x);
    expectClose(Math.exp(logAdd(logGammaUpper(shape, x), term) - logGammaUpper(shape + 1, x)), 1, 1e-9);
    expectClose(Math.exp(logAdd(logGammaLower(shape + 1, x), term) - logGammaLower(shape, x)), 1, 1e-9);
  });
});

it('has the incomplete beta function of a power law', () => {
  holds(powerOfTen(-2, 6), powerOfTen(-9, -0.01), (a, x) => {
    expectClose(logBetaLower(a, 1, x, 1 - x), a * Math.log(x), 1e-11);
    expectClose(logBetaLower(a, 1, 1 - x, x), a * Math.log1p(-x), 1e-11);
  });
});

it('keeps the digits of binomial coefficients', () => {
  expectClose(Math.exp(logChoose(52, 5)), 2598960, 1e-13);
  expectClose(logChoose(1e15, 1), Math.log(1e15), 1e-14);
});

it('integrates tiny, singular and endless integrands', () => {
  expectClose(
    logIntegral((x) => (-x * x) / 2, [100, 100.01, Infinity]).log,
    logNormalTail(100) + Math.log(2 * Math.PI) / 2,
    1e-13,
  );
  expectClose(Math.exp(logIntegral((x) => -Math.log(x) / 2, [0, 1]).log), 2, 1e-9);
  expectClose(Math.exp(logIntegral((x) => -Math.log1p(x * x), [-Infinity, Infinity]).log), Math.PI, 1e-10);
});

it('finds the step of decimals and fractions, and thresholds in whole steps', () => {
  expect([[0.1, 0.25], [300, -1200], [1 / 3, 1], [0], [1, Math.SQRT2]].map(commonStep)).toEqual([
    0.05,
    300,
    1 / 3,
    1,
    undefined,
  ]);
  holds(fc.integer({ min: -1e6, max: 1e6 }), fc.constantFrom(0.1, 0.07, 1e-5, 1 / 3), (k, step) => {
    const typed = Number((k * step).toPrecision(16));
    expect([
      firstStepAtLeast(typed, step),
      firstStepAbove(typed, step),
      firstStepAtLeast(typed + step / 1000, step),
    ]).toEqual([k, k + 1, k + 1]);
  });
});
