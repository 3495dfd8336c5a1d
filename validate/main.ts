/**
 * `npm run validate -- [FILE…] [--only REGEX] [--methods a,b] [--seeds 8] [--jobs N] [--verbose]`: does the verdict
 * deserve its name? FILE is a name in `validate/cases/`.
 */
import { fork } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import type { KnownCase } from './case.js';
import { addScores, holds, NO_SCORE, type Score } from './scores.js';
import { type Line, STOPS, trial } from './trial.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    methods: { type: 'string' },
    seeds: { type: 'string', default: '8' },
    jobs: { type: 'string', default: String(availableParallelism()) },
    verbose: { type: 'boolean', default: false },
  },
});

function refuse(fault: string): never {
  console.error(fault);
  process.exit(2);
}

const files = readdirSync('validate/cases').map((file) => basename(file, '.ts'));
const cases: KnownCase[] = [];
for (const name of positionals.length > 0 ? positionals : files) {
  if (!files.includes(name)) refuse(`There is no file of cases "${name}". Use ${files.join(', ')}.`);
  const { cases: found = [] } = (await import(`./cases/${name}.ts`)) as { cases?: KnownCase[] };
  cases.push(...found.filter((known) => new RegExp(values.only).test(known.name)));
}

function share(part: number, whole: number): string {
  return whole > 0 ? `${((100 * part) / whole).toFixed(2)}%` : '–';
}

/** A line is worth a look where its coverage is over three standard errors below 95%. */
function isSuspect({ trusted, wrong, covered, auto, autoTrusted }: Score): boolean {
  return wrong > 0 || autoTrusted < auto || covered < 0.95 * trusted - 3 * Math.sqrt(0.95 * 0.05 * trusted);
}

function tell({ name, method, stop, score }: Line): void {
  console.error(
    `${name}, ${method}, ${stop}: ${score.runs} runs, ${score.trusted} trusted, ${score.covered} covered, ${score.wrong} wrong`,
  );
}

/** Hands the cases out, one at a time, to copies of this process. */
async function gather(): Promise<Line[]> {
  const lines: Line[] = [];
  let next = 0;
  const work = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const child = fork('node_modules/jiti/lib/jiti-cli.mjs', process.argv.slice(1));
      child.on('exit', (status) => (status === 0 ? resolve() : reject(new Error('A validation process failed'))));
      child.on('message', (found: Line[]) => {
        lines.push(...found);
        for (const line of found) if (values.verbose || isSuspect(line.score)) tell(line);
        if (next < cases.length) child.send(next++);
        else child.disconnect();
      });
    });
  await Promise.all(Array.from({ length: Number(values.jobs) }, work));
  return lines;
}

function report(lines: readonly Line[]): boolean {
  console.log(
    '| Kind | Stopping on | Problems | Runs | Trusted | Trusted but wrong | Coverage | `auto` trusted |\n|---|---|---|---|---|---|---|---|',
  );
  let allHold = true;
  for (const kind of new Set(lines.map((line) => line.kind).sort())) {
    for (const stop of STOPS) {
      const own = lines.filter((line) => line.kind === kind && line.stop === stop);
      const score = own.map((line) => line.score).reduce(addScores, NO_SCORE);
      const { runs, trusted, wrong, covered, auto, autoTrusted } = score;
      const cells = [
        kind,
        stop,
        new Set(own.map(({ name }) => name)).size,
        runs,
        trusted,
        share(wrong, trusted),
        share(covered, trusted),
        share(autoTrusted, auto),
      ];
      console.log(`| ${cells.join(' | ')}${holds(score) ? '' : ', **missed**'} |`);
      allHold &&= holds(score);
    }
  }
  return allHold;
}

if (process.send) {
  process.on('message', async (index: number) => {
    const extent = { seeds: Number(values.seeds), methods: values.methods?.split(',') };
    process.send?.(
      await trial(cases[index], extent).catch((error: unknown) =>
        Promise.reject(new Error(cases[index].name, { cause: error })),
      ),
    );
  });
  process.send([]);
} else {
  const lines = await gather();
  if (lines.length === 0) refuse('Nothing was run: no case and method match.');
  process.exitCode = report(lines) ? 0 : 1;
}
