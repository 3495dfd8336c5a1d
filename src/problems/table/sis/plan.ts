import { counted } from '../../../base/words.js';
import { meanOf, ratioOfMeans, relativeError } from '../../../engine/estimate.js';
import type { Doubt, Fact, Pilot, Plan } from '../../../engine/plan.js';
import type { Tally } from '../../../engine/tally.js';
import { sumBy } from '../../../numerics/arrays.js';
import { clamp } from '../../../numerics/scalar.js';
import { tableTask } from '../model.js';
import { nullFindings } from '../null-law.js';
import type { MatrixTest } from '../statistics.js';
import { ScoredWalker } from '../walk/scored-walker.js';
import { fillNanoseconds } from './cost.js';
import { Filler } from './filler.js';
import type { Design } from './proposals.js';
import { reverseDoubts, reverseWeights } from './reverse.js';
import { countSampler, testSampler } from './samplers.js';

export const SIS_SAMPLERS = [countSampler, testSampler];

const GLIMPSE_DRAWS = 20_000;
const GLIMPSE_NANOSECONDS = 1e9;
const LOG_HOPELESS_GAP = Math.log(1e4);

export function designsNanoseconds(designs: readonly Design[]): number {
  return sumBy(designs, ({ part }) => fillNanoseconds(part));
}

export function designFact(designs: readonly Design[]): Fact {
  const phrases = designs.map(({ part, proposal }) => {
    const [line, cells] = [part.transposed ? 'row' : 'column', part.complemented ? 'zeros' : 'ones'];
    return `${proposal} odds, placing ${cells} ${line} by ${line}`;
  });
  const parts = designs.length > 1 ? `${counted(designs.length, 'independent part')}: ` : '';
  return { label: 'Proposal', text: parts + [...new Set(phrases)].join('; ') };
}

/** The doubts about one column of weights, given the weights of uniform tables. */
export function fillingDoubts(tally: Tally, column: number, reverse: Float64Array): Doubt[] {
  if (tally.counts.lost > 0) {
    const message = `${counted(tally.counts.lost, 'table')} had chances too uneven for a double to hold; try another method.`;
    return [{ code: 'lost-tables', message, curable: false }];
  }
  const { largest, count: draws } = tally.columns[column];
  if (largest.length === 0) return [];
  const mean = meanOf(tally, column);
  // No result states less error than one unseen draw could cause.
  const error = Math.max(relativeError(mean), 1 / draws);
  return reverseDoubts(reverse, { logHeaviest: largest[0], logMean: mean.value.log, relativeError: error, draws });
}

/** Where typical tables dwarf a whole trial's weights, no precision is in reach, and a glimpse of the estimate will do. */
function replicationsWorthMaking(
  filler: Filler,
  reverse: Float64Array,
  nanoseconds: number,
  pilot: Pilot,
): number | undefined {
  const typical = reverse.toSorted()[reverse.length >> 1];
  filler.seed(pilot.random());
  if (pilot.budget.samples !== undefined) return undefined;
  const draws = clamp(GLIMPSE_NANOSECONDS / nanoseconds, 100, GLIMPSE_DRAWS);
  for (let draw = 0; draw < Math.max(20, draws / 20); draw++)
    if (filler.drawTable() > typical - LOG_HOPELESS_GAP) return undefined;
  return Math.floor(draws);
}

/** Counts the tables, or with a test gives the weighted share of them in its tail. */
export async function sisPlan(designs: Design[], pilot: Pilot, test?: MatrixTest): Promise<Plan> {
  const nanoseconds = designsNanoseconds(designs);
  const tables = nanoseconds < 2e4 ? 400 : nanoseconds < 2e5 ? 200 : 50;
  // Drawn now, so that a run that ends on its time limit still has its check.
  const filler = new Filler(designs);
  const reverse = await reverseWeights(filler, tables, pilot);
  const limits = {
    minimum: Math.ceil(clamp(GLIMPSE_NANOSECONDS / nanoseconds, 200, 2000)),
    maximum: replicationsWorthMaking(filler, reverse, nanoseconds, pilot),
    // In a small table, one unusual last column can weigh a few times the rest.
    unseenEffect: nanoseconds < 1e5 ? 3 : 1,
  };
  const examine = (tally: Tally): Doubt[] => fillingDoubts(tally, test ? 1 : 0, reverse);
  if (!test) {
    const task = tableTask(countSampler, { designs });
    return { task, nanoseconds, ...limits, examine, describe: () => ({ facts: [designFact(designs)] }) };
  }
  return {
    task: tableTask(testSampler, { designs, test }),
    nanoseconds: nanoseconds + 6 * test.cells.length + new ScoredWalker(test).scoreNanoseconds,
    ...limits,
    conclude: (tally) => ratioOfMeans(tally),
    examine,
    describe: ({ logTotals }) => nullFindings(test, logTotals, designFact(designs)),
  };
}
