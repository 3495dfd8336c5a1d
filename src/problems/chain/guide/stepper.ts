import { type Chain, Moves, type State, sameState } from '../chain.js';
import { tuningRandom } from '../walk/trial.js';

/** Takes ordinary steps for tuning. Self-loops are set aside, so a state that is seldom left costs no more than any other. */
export class Stepper {
  private readonly chain: Chain;
  private readonly random = tuningRandom();
  private readonly moves = new Moves();
  private readonly next: State;

  constructor(chain: Chain) {
    this.chain = chain;
    this.next = chain.initial.slice();
  }

  /** Moves `state` on to another. Gives about the time that takes, or 0 if it is never left. */
  leave(state: State): number {
    const { chain, next, moves } = this;
    chain.list(state, moves);
    const { weights, count } = moves;
    for (;;) {
      let total = 0;
      for (let k = 0; k < count; k++) total += weights[k];
      if (total === 0) return 0;
      let k = 0;
      for (let left = this.random.uniform() * total - weights[0]; left > 0 && k + 1 < count; ) left -= weights[++k];
      chain.apply(state, moves, k, next);
      if (!sameState(state, next)) {
        state.set(next);
        return 1 / total;
      }
      weights[k] = 0;
    }
  }
}
