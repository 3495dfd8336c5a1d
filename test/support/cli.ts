/** Runs the built command, as a user would. */
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';

export const CLI = resolve('dist/cli.js');

/** Starts a program that is killed when the test ends. `ended` gives its status and output. */
export function start(program, args, { input = '', ...options } = {}) {
  const child = spawn(program, args, options);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.on('error', () => {}).end(input);
  const ended = new Promise((done) => child.on('close', (status) => done({ status, ...output })));
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, output, ended };
}

// Reading extra certificates slows every start of Node.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;

export const startSeldom = (args, options) => start(process.execPath, [CLI, ...args.map(String)], { env, ...options });
export const seldom = (args, options) => startSeldom(args, options).ended;

export async function seldomJson(args, options) {
  const { stdout, stderr } = await seldom([...args, '--json'], options);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** A folder with these files, which goes when the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'seldom-test-'));
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

export async function until(holds) {
  for (const deadline = Date.now() + 90_000; !(await holds()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`This never held: ${holds}`);
  }
}

/** What must not depend on where or in how many sittings a run was computed. */
export const digitsOf = ({ method, estimate, relativeError, interval, samples, verdict }) => ({
  method,
  estimate,
  relativeError,
  interval,
  samples,
  verdict,
});
