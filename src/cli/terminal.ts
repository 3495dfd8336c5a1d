/** What the command shows: its output, the progress bar, and the exit status. */
import { counted } from '../base/words.js';
import { printable } from '../report/layout.js';
import { showEstimate, showSeconds } from '../report/numbers.js';
import type { Options, Progress } from '../run/options.js';
import type { Verdict } from '../run/result.js';

export const EXIT = { sound: 0, failed: 1, badInput: 2, doubtful: 3, quit: 130 };

const QUIET_SECONDS = 0.5;
const BAR_CELLS = 20;
const CLEAR_LINE = '\r\x1b[2K';

function progressLine({ stage, method, samples, seconds, done, current, notice }: Progress): string {
  const cells = Math.round(done * BAR_CELLS);
  const bar = '█'.repeat(cells) + '░'.repeat(BAR_CELLS - cells);
  const state = current ? `${showEstimate(current)}  ${counted(samples, 'sample')}` : stage;
  return `${bar} ${showSeconds(Math.max(1, Math.round(seconds)))}  ${notice ?? `${method}  ${state}`}`;
}

/** Runs `work` with a progress bar on a terminal. A first Ctrl-C ends it with what is known; a second ends it at once. */
export async function attended<T>(work: (options: Pick<Options, 'signal' | 'onProgress'>) => Promise<T>): Promise<T> {
  const { stderr } = process;
  const controller = new AbortController();
  const interrupt = (): void => (controller.signal.aborted ? process.exit(EXIT.quit) : controller.abort());
  const started = performance.now();
  let drawn = false;
  let told: string | undefined;
  const onProgress = (progress: Progress): void => {
    if (!stderr.isTTY) {
      if (progress.notice && progress.notice !== told) stderr.write(`${progress.notice}\n`);
      told = progress.notice;
    } else if (performance.now() - started > 1000 * QUIET_SECONDS) {
      stderr.write(CLEAR_LINE + progressLine(progress).slice(0, (stderr.columns || 80) - 1));
      drawn = true;
    }
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  try {
    return await work({ signal: controller.signal, onProgress });
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    if (drawn) stderr.write(CLEAR_LINE);
  }
}

export const write: (text: string) => void = process.stdout.write.bind(process.stdout);

/** From now on only `write` reaches standard output, so that what a user's model logs cannot spoil JSON or CSV. */
export function reserveOutput(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

export function print(text: string): void {
  write(`${text}\n`);
}

/** For what would spoil the CSV on standard output. */
export function printAside(lines: readonly string[]): void {
  for (const line of lines) console.error(printable(line));
}

export function setExitStatus(answers: readonly { verdict: Verdict }[]): void {
  process.exitCode = answers.every(({ verdict }) => verdict === 'doubtful') ? EXIT.doubtful : EXIT.sound;
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

export function withoutPasswords(text: string): string {
  return text.replace(/(rediss?:\/*)\S*@/gi, '$1…@');
}
