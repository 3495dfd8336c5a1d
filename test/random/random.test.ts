import { createCipheriv } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import bulkKernel from '../../src/generated/bulk.js';
import walksKernel from '../../src/generated/walks.js';
import { normalTail } from '../../src/numerics/normal.js';
import { keyStream } from '../../src/random/bulk.js';
import { Kernel } from '../../src/random/kernel.js';
import { Random, STATE_WORDS } from '../../src/random/random.js';

test("the key stream is ChaCha20's", () => {
  const [key, nonce] = [
    [1, 2 ** 32 - 1, 3, 4, 5, 6, 7, 0x80000000],
    [9, 10, 2 ** 31],
  ];
  const bytes = (words) => Buffer.from(Uint32Array.from(words).buffer);
  const expected = createCipheriv('chacha20', bytes(key), bytes([0, ...nonce])).update(Buffer.alloc(4 * 40));
  expect(bytes(keyStream(key, nonce, 40))).toEqual(expected);
});

test('the bits are four generators of xoshiro256++, side by side', () => {
  const kernel = new Kernel(bulkKernel);
  const [state, out] = [kernel.place(keyStream([7], [0, 0, 0], STATE_WORDS)), kernel.reserve(8 * 400)];
  const start = new BigUint64Array(kernel.call.memory.buffer, state, 16).slice();
  kernel.call.fillBits(state, out, 200);
  kernel.call.fillBits(state, out + 8 * 200, 200);
  const found = new BigUint64Array(kernel.call.memory.buffer, out, 400);
  const cut = (x) => BigInt.asUintN(64, x);
  const turned = (x, by) => cut(x << by) | (x >> (64n - by));
  [0, 1, 8, 9].forEach((first, lane) => {
    const s = [0, 2, 4, 6].map((word) => start[first + word]);
    for (let i = 0; i < 100; i++) {
      expect(found[4 * i + lane]).toBe(cut(turned(cut(s[0] + s[3]), 23n) + s[0]));
      const shifted = cut(s[1] << 17n);
      s[2] ^= s[0];
      s[3] ^= s[1];
      s[1] ^= s[2];
      s[0] ^= s[3];
      s[2] ^= shifted;
      s[3] = turned(s[3], 45n);
    }
  });
});

test('a stream depends on its seed, family and index, and on nothing else', () => {
  const first = (...name) => new Random(...name).uniform();
  const names = [
    [1, 0, 0],
    [2, 0, 0],
    [1, 1, 0],
    [1, 0, 1],
    [1 + 2 ** 32, 0, 0],
    [1, 0, 2 ** 32],
  ];
  expect(new Set(names.map((name) => first(...name))).size).toBe(names.length);
  const [alone, interleaved] = [new Random(5), new Random(5)];
  const expected = [alone.fillNormal(new Float64Array(9)), alone.fillNormal(new Float64Array(9))];
  expect(interleaved.fillNormal(new Float64Array(9))).toEqual(expected[0]);
  new Random(6).normal();
  expect(interleaved.fillNormal(new Float64Array(9))).toEqual(expected[1]);
});

test('neighbouring streams are uncorrelated', () => {
  const firsts = Array.from({ length: 4001 }, (_, index) => new Random(1, 0, index).normal());
  const products = firsts.slice(1).reduce((sum, x, i) => sum + x * firsts[i], 0);
  expect(Math.abs(products)).toBeLessThan(4 * Math.sqrt(4000));
});

/** The walks' own normals, as single untilted steps. */
function stepFill() {
  const kernel = new Kernel(walksKernel);
  const [state, noise, gaps, logs] = [4 * STATE_WORDS, 8 * 4100, 8 * 4096, 8 * 4096].map((bytes) =>
    kernel.reserve(bytes),
  );
  return (random, out) => {
    random.fillWords(kernel.words(state, STATE_WORDS));
    kernel.doubles(gaps, 4096).fill(0);
    kernel.call.walkNormal(state, noise, gaps, logs, 4096, 1, 0, 0, 0);
    out.set(kernel.doubles(gaps, 4096));
  };
}

describe.each([
  ['uniform', (random, out) => random.fillUniform(out), 0, 1, (x) => 1 - x],
  ['exponential', (random, out) => random.fillExponential(out), 0, 13, (x) => Math.exp(-x)],
  ['normal', (random, out) => random.fillNormal(out), -4.7, 4.7, normalTail],
  ["a walk's normal", stepFill(), -4.7, 4.7, normalTail],
])('%s draws', (_, fill, low, high, tail) => {
  test('fill 200 bins as they should, out past the start of the tail', () => {
    const [bins, rounds] = [200, 3000];
    const counts = new Int32Array(bins);
    const [random, out] = [new Random(11), new Float64Array(4096)];
    const perUnit = bins / (high - low);
    for (let round = 0; round < rounds; round++) {
      fill(random, out);
      for (let i = 0; i < out.length; i++) counts[Math.max(0, Math.min(bins - 1, ((out[i] - low) * perUnit) | 0))]++;
    }
    const above = (bin) => (bin === 0 ? 1 : bin === bins ? 0 : tail(low + bin / perUnit));
    const misses = Array.from(counts, (count, bin) => {
      const expected = rounds * out.length * (above(bin) - above(bin + 1));
      return (count - expected) ** 2 / expected;
    });
    expect(misses.reduce((sum, miss) => sum + miss)).toBeLessThan(bins + 4 * Math.sqrt(2 * bins));
    expect(Math.max(...misses)).toBeLessThan(25);
  });
});
