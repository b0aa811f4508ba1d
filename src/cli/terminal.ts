/** All printing goes through here, because names and messages hold text from users' files. */
import { fstatSync, writeFileSync } from 'node:fs';

/** Control characters, and the marks that reverse or break a line. */
const UNSAFE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Text that stays on one line, and cannot command the terminal. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escape);
}

/** The same for text of several lines. */
export function printableLines(text: string): string {
  return text.replace(UNSAFE, (character) => ('\n\t'.includes(character) ? character : escape(character)));
}

export function print(text: string): void {
  write(`${printableLines(text)}\n`);
}

/** For text of our own. A failure becomes an error event of standard output. */
export function write(text: string): void {
  const { stdout } = process;
  if (!fstatSync(stdout.fd).isFile()) return void stdout.write(text);
  // Node's stream for a file takes a short write, which is what a disk gives as it fills up, for a whole one.
  try {
    writeFileSync(stdout.fd, text);
  } catch (error) {
    stdout.emit('error', error);
  }
}

export function printError(text: string): void {
  process.stderr.write(`${printableLines(text)}\n`);
}

/** The escapes are JSON's own, so the parsed value is unchanged. */
export function printJson(value: object): void {
  print(JSON.stringify(value));
}

export function printNotes(notes: readonly string[]): void {
  for (const note of notes) printError(`note: ${printable(note)}`);
}
