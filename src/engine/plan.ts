import type { Random } from '../random/random.js';
import type { Estimate } from './estimate.js';
import type { Host, Task } from './sampler.js';
import type { Tally } from './tally.js';

/** Why an answer is in doubt, or why it is exact. `message` is one sentence: what was seen, and what to try. */
export interface Reason {
  code: string;
  message: string;
}

export interface Doubt extends Reason {
  /** More samples could clear it, so the run goes on. */
  curable: boolean;
}

/** One line of the text output and the report. */
export interface Fact {
  label: string;
  text: string;
}

/** What a kind adds to a result. */
export interface Findings {
  /** Further top-level fields of the JSON result, typed by the kind's `Details`. */
  details?: object;
  facts?: Fact[];
}

/** How to simulate one problem by one method, and how to read the outcome. Only its task leaves this thread. */
export interface Plan {
  task: Task;
  /**
   * The rough cost of one replication, which sets the block sizes. It must come from counted work, never from a
   * clock, or the same seed would give other digits on another machine. Leave it out for a user's own code.
   */
  nanoseconds?: number;
  /** The sampler is fastest on multiples of this many replications. Default 1. */
  batch?: number;
  /** No block holds more replications, for a rule in `finished` that must look often. */
  largestBlock?: number;
  /**
   * Each replication is itself an average (one scrambling, one splitting run, one stretch of a chain). A few dozen
   * then make a Student interval, and the tests meant for single weights are left out.
   */
  averaged?: boolean;
  /** What one replication counts for in `samples`, such as the points of one scrambling: see `groupSize`. Default 1. */
  samplesEach?: number;
  /**
   * Replications before the run may stop on its precision. Default 2,000, or 32 when `averaged`. The first block holds
   * no more.
   */
  minimum?: number;
  /** Replications after which the run stops, as under a budget of evaluations. */
  maximum?: number;
  /** No weight of column 0 is larger, which bounds the answer when nothing hits. */
  logWeightBound?: number;
  /**
   * How far off, as a multiple of the answer, the weight of a path too rare to have been drawn may be. The relative
   * error of weights never falls below this over the number of replications. Default 1; 0 needs a proof.
   */
  unseenEffect?: number;

  /** Default: the mean of column 0. `sumOfMeans` serves strata and `ratioOfMeans` regenerative cycles. */
  conclude?(tally: Tally): Estimate;
  /** The columns whose weights the verdict examines. Default: all. */
  watch?(tally: Tally): number[];
  /** The method's own rule for when to stop, in place of the precision. It is asked after every block. */
  finished?(tally: Tally): boolean;
  /** Evidence that the weights cannot give. It is asked whenever the run is about to stop. */
  examine?(tally: Tally, pilot: Pilot): Doubt[] | Promise<Doubt[]>;
  /** An estimator that fails differently. Give one wherever no theorem covers this plan. */
  secondOpinion?: { method: string; plan(pilot: Pilot): Plan | Promise<Plan> };
  describe?(tally: Tally, context: { level: number; opinion?: Tally }): Findings;
}

/** The part of a plan that says how to read a tally. */
export type PlanRules = Omit<Plan, 'task'>;

/** Lets long work be stopped. */
export interface Clock {
  /** Await this every few milliseconds. It is cheap, and throws when time is up or the user interrupts. */
  pause(): Promise<void>;
}

/** What tuning may use. None of its random numbers enter the estimate. */
export interface Pilot extends Clock {
  /** The run's seed, for messages. */
  seed: number;
  /** A fresh stream at each call. */
  random(): Random;
  /** Runs a trial on this thread. */
  run(plan: Plan, replications: number): Promise<Tally>;
  /** The user's `samples` and `evaluations`, where given. */
  budget: { samples?: number; evaluations?: number };
  host: Host;
}
