/** Draws points from the inputs' own law, confined to the open boxes of a paving. */

import type { Position, Sampler, SamplerDefinition } from '../../../engine/sampler.js';
import { Scratch } from '../../../engine/summary.js';
import { toNormalQuantiles } from '../../../numerics/normal-table.js';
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
   * For each open box and each side, the tail at its far end and its own probability. Both are negative for a side
   * above 0, whose tails are upper ones.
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
      stretches[at++] = low.score >= 0 ? -high.tail : low.tail;
      stretches[at++] = low.score >= 0 ? -mass : mass;
    }
  }
  return { masses, stretches };
}

const scratch = new Scratch();

export class BoxDrawer {
  private readonly runner: Runner;
  private readonly event: SlotFunction;
  private readonly picks: AliasTable | undefined;

  constructor(private readonly data: BoxData) {
    const { program, masses } = data;
    this.runner = new Runner({ program, layout: [] });
    this.event = this.runner.compile(program.variants[0].target);
    this.picks = masses.length > 0 ? aliasTable(masses) : undefined;
  }

  /** Sets each outcome to 1 where its point is in the event, and otherwise to 0. `onHit` sees such a point. */
  draw(random: Random, outcomes: Float64Array, { seed, first }: Position, onHit?: (point: Float64Array) => void): void {
    const { runner, picks } = this;
    if (!picks) {
      outcomes.fill(0);
      return;
    }
    const { dimension, cursor, slots } = runner;
    const points = this.points(picks, random, outcomes.length);
    cursor.seed = seed;
    for (let i = 0, at = 0; i < outcomes.length; i++, at += dimension) {
      runner.load(points, at);
      const truth = this.event(slots);
      if (Number.isNaN(truth) && !this.data.lenient) {
        cursor.replication = first + i;
        throw runner.failure('gave NaN');
      }
      outcomes[i] = truth | 0;
      if (onHit && truth) onHit(points.subarray(at, at + dimension));
    }
  }

  /** Row after row. */
  private points(picks: AliasTable, random: Random, count: number): Float64Array {
    const { dimension } = this.runner;
    const { stretches } = this.data;
    const uniforms = random.fillUniform(scratch.take(count * (dimension + 1)));
    const tails = uniforms.subarray(count);
    for (let i = 0, at = 0; i < count; i++) {
      let side = 2 * dimension * pickAlias(picks, uniforms[i]);
      for (const end = at + dimension; at < end; at++, side += 2) {
        const tail = stretches[side] + stretches[side + 1] * tails[at];
        tails[at] = tail < 1 ? tail : JUST_UNDER_ONE;
      }
    }
    return toNormalQuantiles(tails);
  }
}

export const boxSampler: SamplerDefinition<BoxData> = {
  id: 'boxes',
  create(data): Sampler {
    const drawer = new BoxDrawer(data);
    const logWeights = Float64Array.of(Math.log(data.insideMass), Math.log(data.insideMass + data.openMass));
    const column = new Scratch();
    return (random, count, position) => {
      const logs = column.take(count);
      drawer.draw(random, logs, position);
      let hits = 0;
      for (let i = 0; i < count; i++) {
        const hit = logs[i] | 0;
        hits += hit;
        logs[i] = logWeights[hit];
      }
      return { columns: [{ logs }], counts: { hits } };
    };
  },
};
