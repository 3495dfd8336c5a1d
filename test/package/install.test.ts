/** The package as others get it: installed elsewhere, from a tarball and from a git URL. */
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freePort, start } from '../support/cli.js';

const scratch = mkdtempSync(join(tmpdir(), 'seldom-install-'));
const copy = join(scratch, 'seldom');
const QUIET = ['--prefer-offline', '--no-audit', '--no-fund'];
// `npm test` hands its own settings down, which would point these installs at the project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_(local_prefix|prefix|globalconfig)|package_|lifecycle_)/i.test(name),
  ),
);

async function run(cwd, program, ...args) {
  const { status, stdout, stderr } = await start(program, args, { cwd, env }).ended;
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(() => {
  const files = execFileSync('git', ['ls-files', '--cached', '--others', '--exclude-standard'], { encoding: 'utf8' })
    .trim()
    .split('\n');
  for (const file of files.filter(existsSync)) cpSync(file, join(copy, file));
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args], { cwd: copy });
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--message', 'The working tree');
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const PROGRAM = `import { estimate, type Problem, type Result } from 'seldom';

declare const process: { on(event: 'worker', listener: (worker: { on(event: 'message', listener: () => void): void }) => void): void };
let messages = 0;
process.on('worker', (worker) => worker.on('message', () => messages++));

const problem: Problem = { kind: 'sum', term: 'normal(0, 1)', count: 1000, atLeast: 400 };
const controller = new AbortController();
const onProgress = (): void => (messages > 3 ? controller.abort() : undefined);
const result: Result = await estimate(problem, { method: 'static', precision: 1e-9, seed: 1, threads: 2, signal: controller.signal, onProgress });
const single = await estimate(problem, { method: 'static', samples: result.samples, seed: 1, threads: 1 });
// @ts-expect-error: the types know the fields of a problem
export const wrong: Problem = { kind: 'sum', term: 'normal(0, 1)', count: 10, atLeats: 5 };
console.log(result.stoppedBy, result.estimate.text === single.estimate.text);
`;

/** Installs into a new project, and gives its folder. */
async function install(name, source, ...flags) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  await run(cwd, 'npm', 'install', ...QUIET, ...flags, source);
  return cwd;
}

async function use(cwd) {
  expect(await run(cwd, process.execPath, 'program.js')).toBe('interrupt true\n');
  const example = 'node_modules/seldom/examples/claims.yaml';
  expect(await run(cwd, 'node_modules/.bin/seldom', 'run', example, '--seed', '1')).toContain('trusted');
}

const filesOf = (project) => readdirSync(join(project, 'node_modules/seldom'), { recursive: true }).sort();

test('from a git URL and from a tarball, with threads, types, schema and playground', {
  timeout: 600_000,
}, async () => {
  const fromGit = await install('from-git', `git+file://${copy}`);
  writeFileSync(join(fromGit, 'program.ts'), PROGRAM);
  const compiler = [resolve('node_modules/typescript/bin/tsc'), '--strict', '--skipDefaultLibCheck'];
  await run(fromGit, process.execPath, ...compiler, '--module', 'nodenext', '--target', 'es2022', 'program.ts');
  await use(fromGit);
  const extras = ['problem.schema.json', 'playground/index.html', 'THIRD-PARTY-LICENSES.txt'];
  expect(filesOf(fromGit)).toEqual(expect.arrayContaining(extras.map((file) => join('dist', file))));

  // That built everything on a machine with no tools, so packing may find its work done.
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  cpSync('src/generated', join(copy, 'src/generated'), { recursive: true });
  cpSync(join(fromGit, 'node_modules/seldom/dist'), join(copy, 'dist'), { recursive: true });
  await run(copy, 'npm', 'pack', '--pack-destination', scratch);
  const tarball = join(scratch, `seldom-${JSON.parse(readFileSync('package.json', 'utf8')).version}.tgz`);
  await run('.', 'node_modules/.bin/publint', '--strict', tarball);
  const fromTarball = await install('from-tarball', tarball, '--omit=optional');
  expect(filesOf(fromTarball)).toEqual(filesOf(fromGit));
  cpSync(join(fromGit, 'program.js'), join(fromTarball, 'program.js'));
  await use(fromTarball);

  const worker = ['worker', '--redis', `redis://127.0.0.1:${await freePort()}`];
  const { status, stderr } = await start('node_modules/.bin/seldom', worker, { cwd: fromTarball }).ended;
  expect([status, stderr]).toEqual([2, expect.stringContaining('optional packages bullmq and ioredis')]);
});
