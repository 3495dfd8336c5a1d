import { estimate, type Options, type Problem } from 'seldom';
import { methodCallText } from '../src/run/method-call.js';

/** Options for a run of about this many seconds on one thread, by the method that `auto` chooses. */
export async function longRun(problem: Problem, seconds: number): Promise<Options> {
  const { method, methodOptions } = await estimate(problem, { seed: 1, check: false, precision: 0.1, threads: 1 });
  const options = { method: methodCallText({ name: method, options: methodOptions }), seed: 1, check: false };
  const trial = await estimate(problem, { ...options, precision: 1e-9, time: 1, threads: 1 });
  return { ...options, samples: Math.ceil((trial.samples * seconds) / trial.seconds) };
}
