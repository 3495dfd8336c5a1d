import { CommanderError } from 'commander';
import { InputError } from '../base/errors.js';
import { printable } from '../report/layout.js';
import { withFlagName } from './faults.js';
import { createProgram } from './program.js';
import { EXIT, reserveOutput, withoutPasswords } from './terminal.js';

function statusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.sound : EXIT.badInput;
  if (error instanceof InputError) {
    console.error(`seldom: ${printable(withoutPasswords(withFlagName(error, process.argv).message))}`);
    return EXIT.badInput;
  }
  const message = error instanceof Error ? error.message : String(error);
  console.error(
    process.env.SELDOM_DEBUG ? error : `seldom: ${printable(message)} (set SELDOM_DEBUG=1 for a stack trace)`,
  );
  return EXIT.failed;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? process.exitCode : EXIT.failed),
);

createProgram()
  .hook('preAction', reserveOutput)
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = statusOf(error);
  });
