/** All printing goes through here, because names and messages hold text from users' files. */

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
  process.stdout.write(`${printableLines(text)}\n`);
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
