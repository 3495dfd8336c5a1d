/**
 * All pairs for Poisson counts. A compound Poisson sum is two independent halves of the same law, so each draw of a
 * half under the static tilt can be paired with every draw of the other. It gains most for a bell-shaped total.
 */
import { parametersIn } from '../../../distributions/algebra.js';
import type { Plan } from '../../../engine/plan.js';
import { type Sampler, type SamplerDefinition, task } from '../../../engine/sampler.js';
import { sumBy } from '../../../numerics/arrays.js';
import { Stock } from '../../../random/stock.js';
import type { Method } from '../../method.js';
import { Count } from '../count.js';
import { allPairs, DRAWS, FEWEST_REPLICATIONS, meanOverPairs } from '../fixed/methods/all-pairs.js';
import { totalSums } from '../fixed/totals.js';
import { looseBound } from '../loose-bound.js';
import type { Group } from '../scalar.js';
import type { CompoundModel, Side } from './model.js';
import { groupsOf, highestTilt, isHeavy, logMoment, partsOf, saddleTilt, totalCumulant } from './parts.js';
import { logNormaliser, termFill, tiltedTerms } from './tilting.js';

interface Pairing {
  groups: Group[];
  tilt: number;
  cut: number;
}

/** Terms are added up in blocks of this many by the kernel for fixed counts. */
const BLOCK = 16;
const MOST_GROUPS = 32;
const MOST_TERMS = 500_000;
const NO_COINS = { gaps: new Float64Array(0), logOdds: new Float64Array(0) };

const sampler: SamplerDefinition<Pairing> = {
  id: 'compound-all-pairs',
  create({ groups, tilt, cut }): Sampler {
    const parts = partsOf(groups);
    const fills = parts.map((part) => {
      const half = new Count({ type: 'family', family: 'poisson', parameters: [part.count.mean / 2] });
      const blocks = totalSums({ coins: NO_COINS, groups: [{ law: part.term.law, count: BLOCK }] }, tilt);
      return [half.tilted(logMoment(part.term, tilt)), blocks, termFill(part, tilt)];
    });
    const logScale = logNormaliser(parts, tilt) - tilt * cut;
    const halves = [new Float64Array(DRAWS), new Float64Array(DRAWS)];
    return (random, count) => {
      const stocks = fills.map((own) => own.map((fill) => new Stock(fill, random)));
      const logs = new Float64Array(count).map(() => {
        for (const half of halves) {
          half.fill(0);
          for (const [counts, blocks, singles] of stocks) {
            for (let i = 0; i < DRAWS; i++) {
              const terms = counts.next();
              half[i] += blocks.sum(Math.floor(terms / BLOCK)) + singles.sum(terms % BLOCK);
            }
          }
        }
        return logScale + Math.log(meanOverPairs(halves[0].sort(), halves[1].sort(), cut, tilt));
      });
      return { columns: [{ logs }] };
    };
  },
};

/** The tilted total has many terms, and a variance that hardly changes over the tilts that the halves call for. */
export function isBellShaped({ parts, cut }: Side): boolean {
  const tilt = saddleTilt(parts, cut);
  const { variance } = totalCumulant(parts, tilt);
  const shift = 1 / Math.sqrt(variance);
  const steady = (at: number): boolean => Math.abs(Math.log(totalCumulant(parts, at).variance / variance)) < 0.8;
  const inRange = tilt > shift && tilt + shift < highestTilt(parts);
  return inRange && tiltedTerms(parts, tilt) >= 2 * BLOCK && steady(tilt + shift) && steady(tilt - shift);
}

export const allPairsMethod: Method<CompoundModel> = {
  name: allPairs.name,
  summary: allPairs.summary,
  source: allPairs.source,
  guarantee: allPairs.guarantee,
  samplers: [sampler],
  refusal({ sum, sides, quantile }): string | undefined {
    if (quantile || sides.length !== 1) return 'it takes one threshold';
    const poisson = sum.groups.every(({ count }) => typeof count !== 'number' && parametersIn(count, 'poisson'));
    if (!poisson || sum.groups.length > MOST_GROUPS)
      return `a random count must be Poisson, in at most ${MOST_GROUPS} groups`;
    const [{ parts, cut }] = sides;
    if (isHeavy(parts)) return 'a heavy tail has no exponential tilt';
    const tilt = saddleTilt(parts, cut);
    const terms = sumBy(parts, ({ term, count }) => count.cumulant(logMoment(term, tilt)).mean);
    return terms <= MOST_TERMS ? undefined : 'it has too many terms';
  },
  plan({ sides: [{ parts, cut }] }): Plan {
    const tilt = saddleTilt(parts, cut);
    const logChernoff = logNormaliser(parts, tilt) - tilt * cut;
    return {
      task: task(sampler, { groups: groupsOf(parts), tilt, cut }),
      nanoseconds: DRAWS * (150 + 200 * parts.length + 2 * tiltedTerms(parts, tilt)),
      averaged: true,
      samplesEach: DRAWS,
      minimum: FEWEST_REPLICATIONS,
      logWeightBound: logChernoff,
      examine: (tally) => looseBound(tally, 0, logChernoff - Math.log(DRAWS), 'use the method capped-tilting'),
    };
  },
};
