import fc from 'fast-check';
import { expect, test } from 'vitest';
import { meanOf, ratioOfMeans, relativeError, sumOfMeans } from '../../src/engine/estimate.js';
import { LARGEST_KEPT } from '../../src/engine/moments.js';
import { momentsOf, summarise } from '../../src/engine/summary.js';
import { addDraws, correlation, EMPTY_TALLY, mergeTallies } from '../../src/engine/tally.js';
import { wideToNumber } from '../../src/numerics/wide.js';
import { Random } from '../../src/random/random.js';
import { expectClose } from '../support/known.js';

const tallyOf = (columns, paired = false) =>
  addDraws(EMPTY_TALLY, { columns, paired }, (columns[0].logs ?? columns[0].values).length);
const logsOf = (numbers) => ({ logs: Float64Array.from(numbers) });

test('a tally merged from any split has the moments of the whole, at any scale', () => {
  const logs = fc.array(
    fc.oneof(
      fc.constant(-Infinity),
      fc.integer({ min: -400, max: 400 }).map((x) => x / 100),
    ),
    { minLength: 3, maxLength: 60 },
  );
  const property = (drawn, shift, cut) => {
    const all = [0, 1, ...drawn];
    const at = 1 + (cut % (all.length - 1));
    const [merged] = mergeTallies(
      ...[all.slice(0, at), all.slice(at)].map((part) => tallyOf([logsOf(part.map((x) => x + shift))])),
    ).columns;
    const weights = all.map((x) => Math.exp(x + shift - merged.logScale));
    const mean = weights.reduce((a, b) => a + b) / weights.length;
    const [squares, cubes, fourths] = [2, 3, 4].map((k) => weights.reduce((sum, w) => sum + (w - mean) ** k, 0));
    expect(merged.hits).toBe(weights.filter(Boolean).length);
    expectClose(merged.mean, mean, 1e-10);
    expectClose(merged.squares, squares, 1e-10);
    expectClose(merged.fourths, fourths, 1e-10);
    expect(Math.abs(merged.cubes - cubes)).toBeLessThan(1e-10 * squares ** 1.5);
  };
  fc.assert(fc.property(logs, fc.integer({ min: -5000, max: 5000 }), fc.nat(), property), { seed: 1 });
});

test('only the largest weights are kept, however the draws come', () => {
  const all = new Random(1).fillNormal(new Float64Array(20_000));
  let tally = EMPTY_TALLY;
  for (let i = 0; i < all.length; i += 1000)
    tally = addDraws(tally, { columns: [{ logs: all.subarray(i, i + 1000) }] }, 1000);
  const expected = [...all].sort((a, b) => b - a).slice(0, LARGEST_KEPT);
  expect(tally.columns[0].largest.map((log, i) => Math.abs(log - expected[i]) < 1e-12)).toEqual(
    expected.map(() => true),
  );
});

test('the largest are found among ties, signs and sorted runs, in columns of any length', () => {
  const entries = fc.array(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ min: -1e6, max: 1e6, noNaN: true })), {
    maxLength: 1500,
    size: 'max',
  });
  const property = (drawn, sorted) => {
    const raw = sorted ? Float64Array.from(drawn).sort() : Float64Array.from(drawn);
    const top = (logs) => logs.sort((a, b) => b - a).slice(0, LARGEST_KEPT);
    expect(momentsOf({ logs: raw }).largest.map((log) => log + 0)).toEqual(top([...raw].map((log) => log + 0)));
    const sizes = top([...raw].filter(Boolean).map((value) => Math.log(Math.abs(value))));
    const { largest } = momentsOf({ values: raw });
    expect(largest.map((log, i) => Math.abs(log - sizes[i]) < 1e-12)).toEqual(sizes.map(() => true));
  };
  fc.assert(fc.property(entries, fc.boolean(), property), { seed: 1, numRuns: 40 });
});

test('weights are rescaled to rounding, down to the smallest double, in a column too long for the shared memory', () => {
  const logs = Float64Array.from({ length: 70_001 }, (_, i) => -i / 99);
  const { scaled } = summarise({ logs });
  expect(Math.max(...logs.map((log, i) => Math.abs(scaled[i] / Math.exp(log) - 1)))).toBeLessThan(5e-16);
  expect([...summarise(logsOf([0, -800, -1e308, -Infinity, 0])).scaled]).toEqual([1, 0, 0, 0, 1]);
});

test('a tiny spread around a large mean keeps its variance', () => {
  const values = new Random(2).fillNormal(new Float64Array(10_000)).map((z) => 1e9 + 1e-2 * z);
  expectClose(Math.exp(meanOf(tallyOf([{ values }])).logError), 1e-4, 0.03);
});

test('paired columns keep their covariance through merging, and a ratio uses it', () => {
  const random = new Random(3);
  const part = (scale) => {
    const bottom = random.fillExponential(new Float64Array(500)).map((x) => scale * x);
    return tallyOf([{ values: bottom.map((x) => -3 * x) }, { logs: bottom.map(Math.log) }], true);
  };
  const tally = mergeTallies(part(1), part(50));
  expectClose(correlation(tally, 0, 1), -1, 1e-12);
  expectClose(wideToNumber(ratioOfMeans(tally).value), -3, 1e-12);
  expect(relativeError(ratioOfMeans(tally))).toBeLessThan(1e-7);
});

test('strata add their means and their variances', () => {
  const estimate = sumOfMeans(tallyOf([{ values: Float64Array.of(1, 3) }, { values: Float64Array.of(10, 10, 16) }]));
  expectClose(wideToNumber(estimate.value), 14, 1e-14);
  expectClose(Math.exp(estimate.logError), Math.sqrt(1 + 4), 1e-14);
});

test('a weight that is not a number is an error, never a zero', () => {
  expect(() => tallyOf([logsOf([0, Number.NaN])])).toThrow('NaN');
});
