/** Draws points from the inputs' own law, confined to the open boxes of a paving. */

import type { Sampler, SamplerDefinition } from '../../../engine/sampler.js';
import { Scratch } from '../../../engine/summary.js';
import { normalQuantile } from '../../../numerics/normal.js';
import { JUST_UNDER_ONE } from '../../../numerics/scalar.js';
import { type AliasTable, aliasTable, pickAlias } from '../../../random/alias.js';
import type { Random } from '../../../random/random.js';
import type { Program } from '../model.js';
import type { SlotFunction } from '../running/compile.js';
import { Runner } from '../running/runner.js';
import type { Box } from './paving.js';

export interface BoxData {
  program: Program;
  /** The probability of the boxes inside the event, and of the open ones. */
  insideMass: number;
  openMass: number;
  masses: Float64Array;
  /**
   * For each open box and each side, the tail at its far end and its own probability. The latter is negative for a
   * side above 0, whose tails are upper ones.
   */
  stretches: Float64Array;
  /** The boxes where the model may be undefined are too unlikely to matter, so NaN counts as a miss. */
  lenient: boolean;
}

export function packed(boxes: readonly Box[], dimension: number): Pick<BoxData, 'masses' | 'stretches'> {
  const masses = new Float64Array(boxes.length);
  const stretches = new Float64Array(2 * boxes.length * dimension);
  for (let box = 0, at = 0; box < boxes.length; box++) {
    masses[box] = boxes[box].mass;
    for (const { low, high, mass } of boxes[box].sides) {
      stretches[at++] = low.score >= 0 ? high.tail : low.tail;
      stretches[at++] = low.score >= 0 ? -mass : mass;
    }
  }
  return { masses, stretches };
}

export class BoxDrawer {
  readonly runner: Runner;
  /** The latest point. */
  readonly point: Float64Array;
  private readonly event: SlotFunction;
  private readonly picks: AliasTable | undefined;

  constructor(private readonly data: BoxData) {
    const { program, masses } = data;
    this.runner = new Runner({ program, layout: [] });
    this.point = new Float64Array(this.runner.dimension);
    this.event = this.runner.compile(program.variants[0].target);
    this.picks = masses.length > 0 ? aliasTable(masses) : undefined;
  }

  /** Draws the next replication: 1 where it is in the event, and otherwise 0. */
  next(random: Random): number {
    const { runner, point, picks } = this;
    const { stretches, lenient } = this.data;
    runner.cursor.replication++;
    if (!picks) return 0;
    for (let k = 0, at = 2 * point.length * pickAlias(picks, random.uniform()); k < point.length; k++, at += 2) {
      const mass = stretches[at + 1];
      const tail = Math.min(JUST_UNDER_ONE, stretches[at] + Math.abs(mass) * random.uniform());
      point[k] = Math.sign(mass) * normalQuantile(tail);
    }
    runner.load(point, 0);
    const truth = this.event(runner.slots);
    if (!Number.isNaN(truth)) return truth;
    if (lenient) return 0;
    throw runner.failure('gave NaN');
  }
}

export const boxSampler: SamplerDefinition<BoxData> = {
  id: 'boxes',
  create(data): Sampler {
    const drawer = new BoxDrawer(data);
    const { cursor } = drawer.runner;
    const outcomes = Float64Array.of(Math.log(data.insideMass), Math.log(data.insideMass + data.openMass));
    const scratch = new Scratch();
    return (random, count, { seed, first }) => {
      const logs = scratch.take(count);
      cursor.seed = seed;
      cursor.replication = first - 1;
      let hits = 0;
      for (let i = 0; i < count; i++) {
        const hit = drawer.next(random);
        logs[i] = outcomes[hit];
        hits += hit;
      }
      return { columns: [{ logs }], counts: { hits } };
    };
  },
};
