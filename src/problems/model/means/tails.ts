/**
 * Looks far out in the inputs' tails for values beyond all that a run has seen. They may carry a part of the mean
 * that no statistic of the run can show, as under a heavy tail or a rare disaster.
 */

import { InputError } from '../../../base/errors.js';
import type { Workbench } from '../running/workbench.js';
import { UNSEEN_POINTS } from '../unseen.js';
import { Observer } from './observer.js';
import { blended, type MeanData } from './sampler.js';
import { widen } from './widening.js';

/** With as many again for a model of many coordinates. */
const PROBES = { formula: 1000, module: 400 };

interface Probe {
  /** The probability that it stands for. */
  share: number;
  values: number[];
}

export class Tails {
  private constructor(private readonly probes: Probe[]) {}

  static async probe(bench: Workbench, data: MeanData, columns: number): Promise<Tails> {
    const { pilot, model } = bench;
    const observer = new Observer(data, model.run);
    const each = data.program.variants.length;
    const wanted = PROBES[model.run ? 'module' : 'formula'] * (1 + Math.min(1, observer.dimension / 50));
    const count = observer.dimension === 0 ? 0 : Math.floor(bench.afford(each * wanted, 0.1) / each);
    const random = pilot.random();
    const point = new Float64Array(observer.dimension);
    const probes: Probe[] = [];
    for (let turn = 0; turn < count; turn++) {
      if (model.run || turn % 256 === 0) await pilot.pause();
      const share = widen(random.fillNormal(point), (turn + random.uniform()) / count, 0) / count;
      try {
        observer.observe(point, 0, pilot.seed, bench.book(each), false);
        probes.push({ share, values: data.blends.slice(0, columns).map((blend) => blended(blend, observer.row)) });
      } catch (error) {
        // A model need not be defined where its inputs all but never go.
        if (!(error instanceof InputError) || share > 1e-9) throw error;
      }
    }
    return new Tails(probes);
  }

  /** How much the mean of a column owes to the excess of values over those that `samples` points gave. */
  unseen(column: number, [low, high]: readonly [number, number], samples: number): number {
    let [above, below] = [0, 0];
    for (const { share, values } of this.probes) {
      const likely = Math.min(share, UNSEEN_POINTS / samples);
      above += likely * Math.max(0, values[column] - high);
      below += likely * Math.max(0, low - values[column]);
    }
    return Math.max(above, below);
  }
}
