/** What the commands need for --cluster: news during a solve, and care for passwords. */
import type { Command } from 'commander';
import { InputError } from '../analysis/input-error.js';
import { printNotes } from './terminal.js';

/** Prints a note at once, in place of the progress line. */
export function announce(note: string): void {
  const { stderr } = process;
  if (stderr.isTTY) {
    stderr.cursorTo(0);
    stderr.clearLine(0);
  }
  printNotes([note]);
}

/** For commander's errors, which quote the argument at fault. Even a malformed URL loses all before its last @. */
export function withoutPasswords(text: string): string {
  return text.replace(/[^\s'=]*:(?! ).*@/s, '***@').replace(/(?<=password=).*(?=')/is, '***');
}

/** A URL that is taken for a file or another value would be quoted in the error, or end up in a result. */
export function refuseStrayUrls(command: Command): void {
  const others = { ...command.opts(), cluster: undefined };
  if (/\brediss?:\/\//i.test(JSON.stringify([command.args, others])))
    throw new InputError(
      'a Redis URL stands where something else is expected. Put it right after --cluster.',
    );
}
