/** This thread's instance of the kernel that makes random numbers in bulk. */
import bulkKernel from '../generated/bulk.js';
import { Kernel } from './kernel.js';

export type Filler = 'fillBits' | 'fillUniform' | 'fillNormal' | 'fillExponential';

interface BulkExports extends Record<Filler, (state: number, out: number, count: number) => void> {
  keyStream(input: number, out: number, blocks: number): void;
}

/** The 32-bit words in the state of a kernel's generator. */
export const STATE_WORDS = 40;
export const SCRATCH_DOUBLES = 2048;
const KEY_WORDS = 8;
const BLOCK_WORDS = 16;
const STATE_BLOCKS = Math.ceil(STATE_WORDS / BLOCK_WORDS);

class Bulk {
  /** The state of the generator that `draw` uses. */
  readonly state: Int32Array;
  /** What `draw` made, read in two ways. */
  readonly words: Uint32Array;
  private readonly doubles: Float64Array;
  private readonly call: BulkExports;
  private readonly cipherInput: Uint32Array;
  private latestView: Float64Array;

  constructor() {
    const kernel = new Kernel<BulkExports>(bulkKernel);
    const input = kernel.reserve(4 * BLOCK_WORDS);
    const state = kernel.reserve(4 * BLOCK_WORDS * STATE_BLOCKS);
    const scratch = kernel.reserve(8 * SCRATCH_DOUBLES);
    this.call = kernel.call;
    this.cipherInput = kernel.words(input, BLOCK_WORDS);
    this.state = new Int32Array(kernel.call.memory.buffer, state, STATE_WORDS);
    this.doubles = kernel.doubles(scratch, SCRATCH_DOUBLES);
    this.words = kernel.words(scratch, 2 * SCRATCH_DOUBLES);
    this.latestView = this.doubles;
  }

  /** Writes a state's worth of ChaCha20's key stream over `out`, for a key of up to 8 words and a nonce of 3. */
  writeKeyStream(key: readonly number[], nonce: readonly number[], out: Int32Array | Uint32Array): void {
    const { cipherInput } = this;
    for (let i = 0; i < KEY_WORDS; i++) cipherInput[i] = i < key.length ? key[i] : 0;
    for (let i = 0; i < 3; i++) cipherInput[KEY_WORDS + 1 + i] = nonce[i];
    this.call.keyStream(cipherInput.byteOffset, out.byteOffset, STATE_BLOCKS);
  }

  /** Up to `SCRATCH_DOUBLES` draws, which the next call overwrites. */
  draw(filler: Filler, count: number): Float64Array {
    this.call[filler](this.state.byteOffset, this.doubles.byteOffset, count);
    if (this.latestView.length !== count) this.latestView = this.doubles.subarray(0, count);
    return this.latestView;
  }
}

let loaded: Bulk | undefined;

export function bulk(): Bulk {
  loaded ??= new Bulk();
  return loaded;
}

/** The first words of the key stream, up to `STATE_WORDS`. */
export function keyStream(key: readonly number[], nonce: readonly number[], length: number): Uint32Array {
  const { words } = bulk();
  bulk().writeKeyStream(key, nonce, words);
  return words.slice(0, length);
}
