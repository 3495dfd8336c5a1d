import type { WorkerOptions } from '../../node/redis/options.js';
import { serveRuns } from '../../node/redis/worker.js';
import { attended, printAside } from '../terminal.js';

export async function worker(flags: WorkerOptions): Promise<void> {
  await attended(({ signal }) => serveRuns({ ...flags, signal, onMessage: (message) => printAside([message]) }));
}
