#!/usr/bin/env node
import { CommanderError } from 'commander';
import { InputError } from '../analysis/input-error.js';
import { whyUnwritten } from '../data/write-file.js';
import { EXIT_BAD_INPUT, EXIT_INTERNAL_FAULT } from './exit-status.js';
import { createProgram } from './program.js';
import { printError, write } from './terminal.js';

/** Prints the failure, and returns the exit status. */
function report(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  if (error instanceof InputError) {
    printError(error.diagnostics.length > 0 ? error.message : `error: ${error.message}`);
    return EXIT_BAD_INPUT;
  }
  const message = error instanceof Error ? error.message : String(error);
  printError(`internal error: ${message.replace(/\s+/g, ' ')}`);
  return EXIT_INTERNAL_FAULT;
}

// A reader that stops early, as `head` does, is no fault. If standard error fails there is no one to tell.
process.stdout.once('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE')
    return printError(
      'note: the reader of standard output closed it early. To keep all of it, send it to a file.',
    );
  printError(`error: standard output cannot be written, and is incomplete: ${whyUnwritten(error)}`);
  // The command may yet set a status of its own.
  process.on('exit', () => (process.exitCode ||= EXIT_INTERNAL_FAULT));
});
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('uncaughtException', (error) => process.exit(report(error)));

// Setting the status, where process.exit would end at once, lets piped output drain.
try {
  const program = createProgram();
  for (const command of [program, ...program.commands]) command.configureOutput({ writeOut: write });
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
