import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blockAt, runBlock } from '../../src/engine/blocks.js';
import { floorOf } from '../../src/engine/moments.js';
import { createPilot } from '../../src/engine/pilot.js';
import { Stopwatch } from '../../src/engine/stopwatch.js';
import { mergeTallies } from '../../src/engine/tally.js';

const pace = fc.record({
  nanoseconds: fc.option(fc.double({ min: 0, max: 1e10, noNaN: true }), { nil: undefined }),
  batch: fc.integer({ min: 1, max: 600 }),
  minimum: fc.option(fc.integer({ min: 1, max: 20_000 }), { nil: undefined }),
});

test('blocks tile the replications without gap or overlap, in whole batches', () => {
  const property = (plan, index) => {
    const [block, next] = [blockAt(plan, index), blockAt(plan, index + 1)];
    expect(blockAt(plan, 0).first).toBe(0);
    expect(next.first).toBe(block.first + block.count);
    expect([block.count % plan.batch, block.chunk % plan.batch]).toEqual([0, 0]);
    if (index >= 200) expect(block.count).toBeLessThanOrEqual(block.first / (plan.nanoseconds === undefined ? 8 : 30));
  };
  fc.assert(fc.property(pace, fc.nat(2000), property), { seed: 1, numRuns: 500 });
});

test('a plan can keep its blocks small', () => {
  for (const nanoseconds of [1, 1e4, undefined]) {
    const counts = [0, 10, 1000].map((index) => blockAt({ nanoseconds, largestBlock: 50 }, index).count);
    expect(Math.max(...counts)).toBeLessThanOrEqual(50);
    expect(counts[2]).toBeGreaterThan(25);
  }
});

test('a block depends on its seed and its number alone', async () => {
  const sampler = (random, count) => ({ columns: [{ logs: random.fillNormal(new Float64Array(count)) }] });
  const run = (seed, index) => runBlock(sampler, seed, blockAt({ nanoseconds: 1000 }, index), new Stopwatch());
  const first = await run(1, 5);
  const others = [await run(1, 6), await run(2, 5), await run(2 ** 32 + 1, 5)];
  expect(await run(1, 5)).toEqual(first);
  for (const other of others) expect(other.columns[0].mean).not.toBe(first.columns[0].mean);
});

test('what the run already holds spares a block its small weights, and changes nothing merged', async () => {
  const sampler = (random, count) => ({ columns: [{ logs: random.fillNormal(new Float64Array(count)) }] });
  const run = (index, floors) =>
    runBlock(sampler, 1, { index, first: 0, count: 20_000, chunk: 4096, floors }, new Stopwatch());
  const held = await run(0);
  const [spared, whole] = [await run(1, held.columns.map(floorOf)), await run(1)];
  expect(spared.columns[0].largest.length).toBeLessThanOrEqual(whole.columns[0].largest.length);
  expect((await run(1, [3])).columns[0].largest.length).toBeLessThan(60);
  expect(mergeTallies(held, spared)).toEqual(mergeTallies(held, whole));
});

test("a pilot's streams are not the blocks'", async () => {
  const seen = [];
  const sampler = (random) => {
    seen.push(random.uniform());
    return { columns: [{ logs: new Float64Array(1) }] };
  };
  for (let index = 0; index < 50; index++)
    await runBlock(sampler, 1, { index, first: 0, count: 1, chunk: 1 }, new Stopwatch());
  for (const purpose of ['plan a', 'plan b']) {
    const pilot = createPilot({ seed: 1, clock: new Stopwatch() }, purpose);
    for (let i = 0; i < 50; i++) seen.push(pilot.random().uniform());
  }
  expect(new Set(seen).size).toBe(150);
});
