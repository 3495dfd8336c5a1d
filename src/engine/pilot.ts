import { Random } from '../random/random.js';
import { chunkSize, draw } from './blocks.js';
import type { Clock, Pilot, Plan } from './plan.js';
import type { Host, Sampler, Task } from './sampler.js';

/** What every pilot of one run shares. */
export interface Rig {
  seed: number;
  budget: Pilot['budget'];
  host: Host;
  clock: Clock;
}

const built = new WeakMap<Task, Promise<Sampler>>();

/** The task's sampler on this thread, built once. */
export function samplerOf(task: Task, host: Host): Promise<Sampler> {
  const sampler = built.get(task) ?? Promise.resolve(task.sampler.create(task.data as never, host));
  built.set(task, sampler);
  return sampler;
}

/** FNV-1a, made odd so that it is never the blocks' family. */
function familyOf(purpose: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < purpose.length; i++) hash = Math.imul(hash ^ purpose.charCodeAt(i), 0x01000193);
  return (hash | 1) >>> 0;
}

/** Streams depend on the seed and the `purpose` alone, so one method's tuning never shifts another's. */
export function createPilot({ seed, budget, host, clock }: Rig, purpose: string): Pilot {
  const family = familyOf(purpose);
  let streams = 0;
  const random = (): Random => new Random(seed, family, streams++);
  return {
    seed,
    budget,
    host,
    random,
    pause: () => clock.pause(),
    run: async (plan: Plan, count: number) => {
      const stretch = { first: 0, count, chunk: chunkSize(plan, Math.sqrt(count)) };
      return draw(await samplerOf(plan.task, host), random(), seed, stretch, clock);
    },
  };
}
