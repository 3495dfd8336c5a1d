import { describe, expect, test } from 'vitest';
import { distributionOf } from '../../src/distributions/build.js';
import { lawOf } from '../../src/distributions/from-formula.js';
import { parseFormula } from '../../src/formula/parse.js';
import { estimate, sample } from '../../src/index.js';
import { cellsOf } from '../../src/problems/sum/fixed/like/cells.js';
import { likeSums } from '../../src/problems/sum/fixed/like/walk.js';
import { thresholdsAround } from '../../src/problems/sum/nearby.js';
import { Random } from '../../src/random/random.js';
import { expectClose, expectRight } from '../support/known.js';

const QUIET = { seed: 1, threads: 1, check: false };
const sum = (fields) => ({ kind: 'sum', ...fields });
/** Made-up losses with a long tail, in cents. */
const losses = (size) => Array.from({ length: size }, (_, i) => Math.round(100 * ((i + 0.9) / size) ** -0.6) / 100);

test.each([
  [{ term: 'uniform(0, 1)', count: 3, atLeast: 3 }, 'impossible', 0],
  [{ term: 'normal(0, 1)', count: 0, above: 0 }, 'impossible', 0],
  [{ term: 0.1, count: 7, atLeast: 0.7 }, 'certain', 1],
  [{ term: 'normal(0, 1)', count: 3, above: 1, below: 2 }, 'certain', 1],
  [{ term: 'poisson(2)', count: 3, atLeast: 5, atMost: 4 }, 'certain', 1],
  [{ term: 'poisson(2)', count: 30, atMost: 0 }, 'edge-of-range', Math.exp(-60)],
  [{ term: 'bernoulli(1e-20)', count: 10, above: 0 }, 'edge-of-range', 1e-19],
  [{ term: 'min(exponential(1), 0.1)', count: 7, atLeast: 0.7 }, 'edge-of-range', Math.exp(-0.7)],
])('%j is settled as %s', async (fields, code, value) => {
  const result = await estimate(sum(fields), QUIET);
  expect([result.verdict, result.reasons[0].code]).toEqual(['exact', code]);
  expectClose(result.estimate.text, value, 1e-10);
});

test.each([
  [{ term: 'normal(0, 1)', above: 3 }, /how many terms/],
  [{ term: 'normal(0, 1)', count: 2.5, above: 3 }, /count.*whole number/],
  [{ term: 'normal(0, 1)', count: 'normal(5, 1)', above: 3 }, /random count must take whole values/],
  [{ term: 'normal(0, 1)', count: 3 }, /Give a threshold/],
  [{ term: 'normal(0, 1)', count: 3, above: 1, atLeast: 1 }, /not both/],
  [{ term: 'normal(0, 1)', count: 3, above: 1, tail: 0.1 }, /not both/],
  [{ term: 'normal(0, 1)', count: 3, tail: 2 }, /above 0 and below 1/],
  [{ term: 'normal(0, 1)', count: 3, event: 'x > 1' }, /for vector terms/],
  [{ terms: [{ term: 'normal(0, 1)' }], count: 3, above: 1 }, /its own "count"/],
  [{ count: 3, above: 1 }, /what is added up/],
  [{ terms: { data: { pd: [0.1] }, term: 'bernoulli(pq)' }, above: 0 }, /Did you mean "pd"/],
  [{ terms: { data: { pd: [0.1, 1.5] }, term: 'bernoulli(pd)' }, above: 0 }, /pd = 1.5/],
])('%j is refused', async (fields, message) => {
  await expect(estimate(sum(fields), QUIET)).rejects.toThrow(message);
});

test.each([
  ['bg-in-cond', { term: 'laplace(0, 1)', count: 9 }, /normal terms/],
  ['dw-sol', { terms: [{ term: 'laplace(0, 1)' }, { term: 'normal(0, 1)' }] }, /like terms/],
  ['all-pairs', { term: 'laplace(0, 1)', count: 9, below: -30 }, /one tail/],
  ['jump-strata', { term: 'laplace(0, 1)', count: 9 }, /far larger/],
  ['static', { term: 'laplace(0, 1)', count: 1e9 }, /more than 10,000,000 terms/],
])('%s refuses %j', async (method, fields, message) => {
  await expect(estimate(sum({ ...fields, above: 30 }), { ...QUIET, method })).rejects.toThrow(message);
});

describe('simulation and the solver agree', () => {
  const rows = (size, row) =>
    Array.from({ length: size }, (_, i) => row(((i + 1) * Math.SQRT2) % 1, (i * Math.PI) % 1));
  const loans = rows(2000, (a, b) => ({ exposure: Math.round(1e5 * 50 ** a) / 100, pd: 0.001 * 40 ** b }));
  test.each([
    ['data', { term: { data: losses(2000) }, count: 200, above: 1100 }],
    ['the low side of data', { term: { data: losses(2000) }, count: 200, below: 330 }],
    ['a long column', { term: { data: losses(20_000).map((x, i) => x + i * 1e-7) }, count: 500, above: 3500 }],
    ['a loan book', { terms: { data: loans, term: 'exposure * bernoulli(pd)' }, above: 900_000 }],
    [
      'a good year of a loan book',
      { terms: { data: loans, term: 'ceil(exposure / 1000) * bernoulli(pd)' }, atMost: 15 },
    ],
    ['counts by row', { terms: { data: rows(40, (a) => ({ w: a })), term: 'w * chisquare(1)', count: 3 }, above: 160 }],
    ['the light side of a heavy tail', { term: 'pareto(0.5, 1)', count: 20, below: 25 }],
    ['a capped count', { term: 'min(poisson(3), 4.5)', count: 30, atLeast: 125 }],
    ['a lattice too wide for the tables', { term: 'geometric(1e-7)', count: 10, above: 5e8 }],
  ])('on %s', async (_, fields) => {
    const solved = await estimate(sum(fields), { method: 'exact' });
    expect(solved.estimate.log10).toBeLessThan(-5);
    for (const method of ['auto', 'seq-mce-in-cond']) {
      expectRight(await estimate(sum(fields), { ...QUIET, method, precision: 0.04 }), solved.estimate.text);
    }
  });
});

test('the solver sees the comb of heaped data', async () => {
  // But for one value in ten thousand these are coins of 1,000, and the threshold is just past 700 of them.
  const term = 'discrete([0, 1000, 0.0001 * pi], [0.49995, 0.5, 0.00005])';
  const heaped = await estimate(sum({ term, count: 1000, above: 700_001 }), { method: 'exact' });
  const coins = await estimate(sum({ term: 'bernoulli(0.5)', count: 1000, above: 700 }), { method: 'exact' });
  expectClose(heaped.estimate.text, coins.estimate.text, 1e-7);
});

test('the solver gives up on a few draws of many unrelated values', async () => {
  const problem = sum({ term: { data: losses(3000).map((x) => x * Math.exp(x / 1e3)) }, count: 7, above: 400 });
  await expect(estimate(problem, { method: 'exact' })).rejects.toThrow(/too lumpy/);
});

describe.each([
  ['laplace(0, 1)', 0.4],
  ['uniform(0, 1)', -30],
  ['gamma(0.3, 2)', 1.5],
  ['beta(0.5, 0.5)', 2],
  ['weibull(2, 1)', 3],
  ['gumbel(0, 1)', 0.5],
  ['lognormal(0, 1)', -2],
  ['coxian(3.732, 0.268, 0.196)', 0.2],
  ['min(exponential(1), 3)', 1],
  ['poisson(400)', 0.1],
])("the kernel's draws of %s under a tilt of %f", (text, tilt) => {
  const law = lawOf(parseFormula(text), new Map());

  test('fall into stretches as often as they should, far into both tails', () => {
    expect(cellsOf(law, tilt)).toBeDefined();
    const draws = new Float64Array(200_000);
    likeSums({ law, count: 1 }, tilt)(new Random(3), draws);
    const { between, cumulant } = distributionOf(law);
    const sorted = draws.toSorted();
    const share = (cut) => Math.exp(between(-Infinity, cut).cumulant(tilt).value - cumulant(tilt).value);
    // Beside a pole of the density, a draw may be this far from its place.
    const nudge = 1e-4 * Math.sqrt(cumulant(tilt).variance);
    for (const rank of [40, 2000, 50_000, 100_000, 150_000, 198_000, 199_960]) {
      const allowed = 4.5 * Math.sqrt(rank * (1 - rank / draws.length));
      expect(draws.length * share(sorted[rank] - nudge)).toBeLessThan(rank + allowed);
      expect(draws.length * share(sorted[rank] + nudge)).toBeGreaterThan(rank - allowed);
    }
  });
});

test('sampled sums pass a threshold, and their weights give the right overshoot', async () => {
  const { draws } = await sample(sum({ term: 'exponential(1)', count: 2, above: 30 }), { seed: 1, samples: 4000 });
  const totals = draws.map(({ rows }) => rows.at(-1)[2]);
  expect(Math.min(...totals)).toBeGreaterThan(30);
  const mass = draws.reduce((total, { weight }) => total + weight, 0);
  const mean = draws.reduce((total, { weight }, i) => total + (weight * totals[i]) / mass, 0);
  expectClose(mean - 30, 32 / 31, 0.1);
});

test('nearby thresholds run from the usual sum to past the threshold', () => {
  const { at, points } = thresholdsAround({ upper: { at: 1e9 + 10, inclusive: true } }, 1e9);
  expect(points.map(({ x }) => x - 1e9)).toEqual([1.5, 3, 4.5, 6, 7.5, 9, 10, 11.5, 13]);
  expect(points[6].changes).toEqual({ atLeast: at });
});
