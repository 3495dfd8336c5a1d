/**
 * Splits the event by the size of its largest term. At each level the other terms are capped, so they can be tilted
 * to make up the rest, and Chernoff's bound says how much of the answer that level can hold.
 */
import type { Cumulant } from '../../../../distributions/distribution.js';
import type { Clock } from '../../../../engine/plan.js';
import { sumBy } from '../../../../numerics/arrays.js';
import { logAdd, logSubtract, logSum } from '../../../../numerics/log-space.js';
import { distinctAscending } from '../../../../numerics/sorted.js';
import { type Chernoff, usualLogSlack } from '../../chernoff.js';
import type { Count } from '../../count.js';
import { addCumulants, type Part, tiltTowards } from '../parts.js';
import { type Bins, binnedCumulant, binsBelow } from './bins.js';

/** Its bound is on the other terms making up the rest. */
export interface Level extends Chernoff {
  /** The other terms come from the bins that begin below this. */
  cap: number;
  tilt: number;
  /** The mean number of terms drawn. */
  terms: number;
}

export interface Binned {
  parts: readonly Part[];
  bins: Bins[];
  companions(group: number): Count;
}

const FIRST_LEVELS = 8;
/** Levels are split until those whose bound grows by more than this hold little. */
const LOG_GROWTH = 0.7;
const LOOSE_SHARE = 0.1;

/** For each group, the logarithm of the expected number of its terms between two caps. */
export function logCountsBetween({ parts }: Binned, low: number, high: number): number[] {
  const logAbove = ({ term }: Part, x: number): number =>
    Number.isFinite(x) ? term.logAbove(x) : x > 0 ? -Infinity : 0;
  return parts.map((part) => Math.log(part.count.mean) + logSubtract(logAbove(part, low), logAbove(part, high)));
}

function levelAt(binned: Binned, below: number, cap: number, cut: number, guess: number): Level {
  const { parts, bins } = binned;
  const logCounts = logCountsBetween(binned, below, cap);
  const leader = logCounts.reduce((best, log, g) => (log > logCounts[best] ? g : best), 0);
  const counts = parts.map(({ count }, g) => (g === leader ? binned.companions(g) : count));
  const used = bins.map((own) => binsBelow(own, cap));
  const termCumulants = (tilt: number): Cumulant[] => bins.map((own, g) => binnedCumulant(own, used[g], tilt));
  const others = (terms: Cumulant[]): Cumulant => addCumulants(terms.map((term, g) => counts[g].compounded(term)));

  const largest = parts.reduce((top, { term }, g) => (logCounts[g] > -Infinity ? Math.max(top, term.max) : top), below);
  const rest = cut - Math.min(cap, largest);
  const most = counts.reduce((sum, { min, max }, g) => {
    const top = bins[g].centres[used[g] - 1];
    return sum + (top && top * (top > 0 ? max : min));
  }, 0);
  if (most <= rest) return { cap, tilt: 0, logBound: -Infinity, logSlack: 0, terms: 0 };
  const tilt = rest === -Infinity ? 0 : tiltTowards((at) => others(termCumulants(at)), rest, guess);
  const terms = termCumulants(tilt);
  const { value, variance } = others(terms);
  return {
    cap,
    tilt,
    logBound: value - (tilt && tilt * rest),
    logSlack: usualLogSlack(tilt, Math.sqrt(variance)),
    terms: sumBy(counts, (count, g) => count.cumulant(terms[g].value).mean),
  };
}

/** The caps to choose from: the edges of the groups likeliest to hold a large term, and of some of every size. */
function capsOf({ parts, bins }: Binned, cut: number): number[] {
  const ranked = (scores: number[]): number[] => [...parts.keys()].sort((a, b) => scores[b] - scores[a] || 0);
  const byReach = ranked(parts.map(({ term, count }) => term.upperQuantile(Math.min(-1, -8 - Math.log(count.mean)))));
  const byTail = ranked(parts.map(({ term }) => term.logAbove(cut)));
  const some = byReach.filter((_, rank) => rank < 4 || rank % Math.ceil(parts.length / 12) === 0);
  const caps = [...some, ...byTail.slice(0, 4)].flatMap((g) => {
    const { max } = parts[g].term;
    return [...bins[g].edges.slice(1), max + 1e-10 * Math.abs(max)];
  });
  return distinctAscending(caps);
}

/** Levels in ascending order, the last with no cap. They are densest where the answer lies. */
export async function chooseLevels(
  binned: Binned,
  cut: number,
  unit: number,
  most: number,
  clock: Clock,
): Promise<Level[]> {
  const caps = capsOf(binned, cut);
  /** A place between two whole ones stands for a cap between theirs. */
  const capAt = (place: number): number => {
    const whole = Math.floor(place);
    return place === whole
      ? (caps[whole] ?? -Infinity)
      : caps[whole] + (place - whole) * (caps[whole + 1] - caps[whole]);
  };
  const halfway = (j: number): number | undefined => {
    const [from, to] = [places[j - 1] ?? -1, places[j]];
    if (to - from >= 2) return (from + to) >> 1;
    const drift = levels[j].tilt * (capAt(to) - capAt(from));
    return smooth && drift > LOG_GROWTH && drift < Infinity ? (from + to) / 2 : undefined;
  };
  const smooth = binned.parts.some(({ term }) => term.form !== 'discrete');
  const places: number[] = [];
  const levels: Level[] = [];
  const logCounts: number[] = [];
  const insert = async (at: number, place: number): Promise<void> => {
    await clock.pause();
    const guess = levels[at]?.tilt || levels[at - 1]?.tilt || unit;
    levels.splice(at, 0, levelAt(binned, capAt(Math.ceil(place) - 1), capAt(place), cut, guess));
    places.splice(at, 0, place);
    logCounts.splice(at, 0, 0);
    for (let j = at; j <= Math.min(at + 1, levels.length - 1); j++) {
      logCounts[j] = logSum(logCountsBetween(binned, levels[j - 1]?.cap ?? -Infinity, levels[j].cap));
    }
  };
  const first = Math.min(FIRST_LEVELS, caps.length);
  for (let j = first; j > 0; j--) await insert(0, Math.ceil((j * caps.length) / first) - 1);
  while (levels.length < most) {
    let [worst, logWorst, logLoose, logAll] = [-1, -Infinity, -Infinity, -Infinity];
    levels.forEach(({ logBound }, j) => {
      const logShare = logCounts[j] + logBound;
      logAll = logAdd(logAll, logShare);
      const loose = logBound - (levels[j - 1]?.logBound ?? -Infinity) > LOG_GROWTH;
      if (!loose || halfway(j) === undefined) return;
      logLoose = logAdd(logLoose, logShare);
      if (logShare > logWorst) [worst, logWorst] = [j, logShare];
    });
    const place = worst < 0 ? undefined : halfway(worst);
    if (place === undefined || logLoose < logAll + Math.log(LOOSE_SHARE)) break;
    await insert(worst, place);
  }
  return levels;
}
