/** What the estimators of a fixed sum are given, and the checks that they share. */
import { readable } from '../../../base/words.js';
import { type Estimate, relativeError } from '../../../engine/estimate.js';
import type { Doubt } from '../../../engine/plan.js';
import { sumBy } from '../../../numerics/arrays.js';
import { MOST_DRAWN } from '../count.js';
import type { Frame } from './frame.js';
import { summedLaw } from './laws.js';
import { type Side, sideOf, usualSlack } from './side.js';
import { type Stratum, strataOf } from './strata.js';
import { likeTerms } from './terms.js';

export interface FixedSum {
  frame: Frame;
  /** One for each of the frame's tails. */
  sides(): Side[];
  /** Those of all its tails. */
  strata(): Stratum[];
}

export function fixedSum(frame: Frame): FixedSum {
  let knownSides: Side[] | undefined;
  let knownStrata: Stratum[] | undefined;
  const sides = (): Side[] => {
    knownSides ??= frame.tails.map((tail) => sideOf(frame, tail));
    return knownSides;
  };
  const strata = (): Stratum[] => {
    knownStrata ??= sides().flatMap(strataOf);
    return knownStrata;
  };
  return { frame, sides, strata };
}

/** `most` is how many terms one sum may have to draw one by one. */
export function tooManyToDraw({ frame }: FixedSum, most = MOST_DRAWN): string | undefined {
  const drawn = sumBy(frame.terms.groups, ({ law, count }) => (summedLaw(law, count) ? 0 : count));
  return drawn > most ? `it would draw more than ${readable(most)} terms for each sum` : undefined;
}

const MOST_STEPS = 1e6;

/** For methods that take every term as a step of its own. */
export function unfitForSteps({ frame }: FixedSum): string | undefined {
  const group = likeTerms(frame.terms);
  if (!group) return 'it needs like terms';
  return group.count > MOST_STEPS ? `it takes at most ${readable(MOST_STEPS)} terms` : undefined;
}

/** A bound on the weights of some draws, and by how much it would pass the answer were the sum bell-shaped. */
interface WeightBound {
  logBound: number;
  slack: number;
  draws: number;
}

export function boundsOf(sides: Side[], shares: number[], draws: number): WeightBound[] {
  return sides.map((side, i) => ({ logBound: side.logBound, slack: usualSlack(side), draws: shares[i] * draws }));
}

/** Chernoff's bound may pass the estimate by this many times the usual before the tilt is suspect. */
const TOLERATED_SLACK = 10;

/**
 * No weight passes Chernoff's bound, so paths too rare to have been drawn hold about bound / draws at most. That
 * matters only where the bound is far looser than a bell-shaped sum would make it: the tilt then aims at a mean
 * that lies between the ways to the event, and may miss one of them.
 */
export function looseBoundDoubts(bounds: WeightBound[], estimate: Estimate): Doubt[] {
  const error = relativeError(estimate);
  if (error === Infinity) return [];
  const ratios = bounds.map(({ logBound }) => Math.exp(logBound - estimate.value.log));
  const loose = ratios.find((ratio, i) => ratio > TOLERATED_SLACK * bounds[i].slack && ratio > error * bounds[i].draws);
  if (loose === undefined) return [];
  const message =
    `A path too rare to have been drawn could weigh ${readable(loose, 2)} times the estimate, as happens when the ` +
    'sum moves in a few large jumps; try --method jump-strata or exact.';
  return [{ code: 'loose-bound', message, curable: loose < 1e4 }];
}
