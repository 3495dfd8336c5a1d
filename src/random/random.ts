import { bulk, type Filler, SCRATCH_DOUBLES, STATE_WORDS } from './bulk.js';

export { STATE_WORDS };

const LARGEST_BUFFER = 1024;

/** The stream whose state is in the kernel. Most draws come from the same one as the last, and copy no state. */
let current: Random | undefined;

/** Buffers start small and double, so that a short-lived stream costs little. */
function grown(buffer: Float64Array): Float64Array {
  return buffer.length < LARGEST_BUFFER ? new Float64Array(Math.max(32, 2 * buffer.length)) : buffer;
}

const NO_DOUBLES = new Float64Array(0);

/** A stream of random numbers. They are made in bulk by WebAssembly; the scalar methods read from buffers. */
export class Random {
  /** Its state while another stream has the kernel. */
  private parked: number[] | undefined;
  private uniforms: Float64Array = NO_DOUBLES;
  private normals: Float64Array = NO_DOUBLES;
  private exponentials: Float64Array = NO_DOUBLES;
  private uniformsLeft = 0;
  private normalsLeft = 0;
  private exponentialsLeft = 0;

  /**
   * Stream `index` of a `family` under a seed. The three are a cipher's key and nonce, and its output is the
   * generator's state, so different streams start at unrelated points of a period of 2^256.
   */
  constructor(
    private readonly seed: number,
    private readonly family = 0,
    private readonly index = 0,
  ) {}

  /** Strictly between 0 and 1. */
  uniform(): number {
    if (this.uniformsLeft === 0) {
      this.uniforms = this.fillUniform(grown(this.uniforms));
      this.uniformsLeft = this.uniforms.length;
    }
    return this.uniforms[--this.uniformsLeft];
  }

  normal(): number {
    if (this.normalsLeft === 0) {
      this.normals = this.fillNormal(grown(this.normals));
      this.normalsLeft = this.normals.length;
    }
    return this.normals[--this.normalsLeft];
  }

  /** Of mean 1. */
  exponential(): number {
    if (this.exponentialsLeft === 0) {
      this.exponentials = this.fillExponential(grown(this.exponentials));
      this.exponentialsLeft = this.exponentials.length;
    }
    return this.exponentials[--this.exponentialsLeft];
  }

  /** A whole number from 0 to `bound` - 1. */
  below(bound: number): number {
    return Math.floor(this.uniform() * bound);
  }

  /** A new stream, independent of what this one gives from here on. */
  split(): Random {
    return new Random(this.below(2 ** 52), this.below(2 ** 32), this.below(2 ** 52));
  }

  fillUniform(out: Float64Array): Float64Array {
    return this.fill('fillUniform', out);
  }

  fillNormal(out: Float64Array): Float64Array {
    return this.fill('fillNormal', out);
  }

  fillExponential(out: Float64Array): Float64Array {
    return this.fill('fillExponential', out);
  }

  /** Random bits. Filling `STATE_WORDS` words of another kernel's memory seeds its generator. */
  fillWords(out: Uint32Array): Uint32Array {
    for (let start = 0; start < out.length; start += 2 * SCRATCH_DOUBLES) {
      const count = Math.min(2 * SCRATCH_DOUBLES, out.length - start);
      this.draw('fillBits', Math.ceil(count / 2));
      out.set(bulk().words.subarray(0, count), start);
    }
    return out;
  }

  private fill(filler: Filler, out: Float64Array): Float64Array {
    for (let start = 0; start < out.length; start += SCRATCH_DOUBLES) {
      out.set(this.draw(filler, Math.min(SCRATCH_DOUBLES, out.length - start)), start);
    }
    return out;
  }

  private draw(filler: Filler, count: number): Float64Array {
    if (current !== this) this.takeKernel();
    return bulk().draw(filler, count);
  }

  private takeKernel(): void {
    const { seed, family, index, parked } = this;
    const { state } = bulk();
    if (current) {
      current.parked ??= new Array<number>(STATE_WORDS).fill(0);
      for (let i = 0; i < STATE_WORDS; i++) current.parked[i] = state[i];
    }
    current = this;
    if (parked) for (let i = 0; i < STATE_WORDS; i++) state[i] = parked[i];
    else bulk().writeKeyStream([seed, Math.floor(seed / 2 ** 32)], [family, index, Math.floor(index / 2 ** 32)], state);
  }
}
