/** A generator that restarts in a few nanoseconds, so that every replication can have streams of its own. */
import { keyStream } from './bulk.js';

const MIXING_ROUNDS = 3;

function rotated(word: number, by: number): number {
  return (word << by) | (word >>> (32 - by));
}

function textHash(text: string, multiplier: number): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = rotated(Math.imul(hash ^ text.charCodeAt(i), multiplier), 13);
  return hash;
}

/** xoshiro128++ (Blackman and Vigna), started from a seed, a name and an index. */
export class KeyedGenerator {
  private readonly key: Uint32Array;
  private readonly state = new Int32Array(4);

  constructor(seed: number, name: string) {
    const nonce = [textHash(name, 0x9e3779b1), textHash(name, 0x85ebca6b), 0];
    this.key = keyStream([seed >>> 0, Math.floor(seed / 2 ** 32), 1], nonce, 4);
  }

  /** Goes to the start of substream `index`, which may be negative. The mixing is one to one. */
  restart(index: number): void {
    const { key, state } = this;
    let a = key[0] ^ index;
    let b = key[1] ^ Math.floor(index / 2 ** 32);
    let c = key[2] | 0;
    let d = key[3] | 0;
    for (let round = 0; round < MIXING_ROUNDS; round++) {
      b = (b + Math.imul(a ^ (a >>> 16), 0x7feb352d)) | 0;
      c = (c + Math.imul(b ^ (b >>> 15), 0x846ca68b)) | 0;
      d = (d + Math.imul(c ^ (c >>> 16), 0x7feb352d)) | 0;
      a = (a + Math.imul(d ^ (d >>> 15), 0x846ca68b)) | 0;
    }
    state[0] = a;
    state[1] = b;
    state[2] = c;
    state[3] = d;
  }

  /** Strictly between 0 and 1, at the midpoint of one of 2^52 equal cells. */
  uniform(): number {
    return ((this.word() >>> 6) * 2 ** 26 + (this.word() >>> 6) + 0.5) / 2 ** 52;
  }

  private word(): number {
    const s = this.state;
    const result = (rotated((s[0] + s[3]) | 0, 7) + s[0]) | 0;
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotated(s[3], 11);
    return result;
  }
}
