/** What can be asked of a chain from its initial state. Times count steps where time is discrete. */
import type { Study } from '../kind.js';
import type { Chain, Condition, Reward, State, Stride } from './chain.js';
import type { ChainSpec } from './spec.js';

/**
 * The probability of being in `target` at some time from `from` to `until`, both included, and in `through` at all
 * times before that one. With no bounds, `from` is 0 and `until` is Infinity.
 */
export interface Reach {
  type: 'reach';
  target: Condition;
  /** Default: every state. */
  through?: Condition;
  from: number;
  until: number;
}

/**
 * The probability of reaching `target` before coming back to the initial state, once the chain has left it: failure
 * before recovery. A self-loop of the initial state is neither leaving nor coming back.
 */
export interface Excursion {
  type: 'excursion';
  target: Condition;
}

/** The expected reward earned until `target` is first reached. It is infinite if `target` may be missed. */
export interface RewardUntil {
  type: 'reward-until';
  target: Condition;
  /** Default: the time that passes. */
  reward?: Reward;
}

/** The reward earned per unit of time in the long run. For a share of time, see `indicator`. */
export interface LongRun {
  type: 'long-run';
  reward: Reward;
}

/** The expected reward earned up to `time`. */
export interface Cumulative {
  type: 'cumulative';
  reward: Reward;
  time: number;
}

/** The expected `inState` reward of the state at `time`. */
export interface Instant {
  type: 'instant';
  reward: Reward;
  time: number;
}

export type Question = Reach | Excursion | RewardUntil | LongRun | Cumulative | Instant;

/** A chain with the question that is put to it. */
export interface Query {
  chain: Chain;
  question: Question;
  /** The user's own approximation v of the answer from each state, as its logarithm. */
  logApproximation?(state: State): number;
  /** For `reach`: compiles a stride that goes on until the target, a barred state, the horizon or its last number. */
  compileStride?(): Stride | undefined;
}

/** The parameter ε in which the rates are polynomials. */
export interface Rarity {
  name: string;
  value: number;
  /** The same chain, with the same variables and labels, at another value. */
  chainAt(value: number): Chain;
}

/** What every method and solver for chains is given. */
export interface ChainModel extends Query {
  /** Workers rebuild the query from this. */
  spec: ChainSpec;
  rarity?: Rarity;
}

/** 1 in the states of `condition`, and 0 elsewhere. */
export function indicator(condition: Condition): Reward {
  return { inState: (state) => (condition.holds(state) ? 1 : 0), support: condition, bound: 1 };
}

/** The time that passes. */
export const TIME: Reward = { inState: () => 1, bound: 1 };

export function rewardOf(question: Question): Reward | undefined {
  if (question.type === 'reward-until') return question.reward ?? TIME;
  return 'reward' in question ? question.reward : undefined;
}

/** The set whose rarity makes the question hard, where there is one. */
export function goalOf(question: Question): Condition | undefined {
  return 'target' in question ? question.target : question.reward.support;
}

/** The time after which nothing counts. */
export function horizonOf(question: Question): number {
  if (question.type === 'reach') return question.until;
  return 'time' in question ? question.time : Infinity;
}

export function quantityOf(question: Question): Study['quantity'] {
  const reward = rewardOf(question);
  return !reward ? 'probability' : reward.signed ? 'real' : 'positive';
}
