/** The flags that several commands share. Their values are checked by the library, which they mirror. */
import { InvalidArgumentError, type Command } from 'commander';
import { BACKENDS, DEFAULT_GAP, METHODS } from '../analysis/options.js';
import { parseNumber } from '../data/cells.js';

export interface OutputFlags {
  readonly json?: boolean;
}

/** Text that is not a number is passed on, so that one message describes every wrong value of an option. */
export function numberOrText(text: string): number | string {
  const value = parseNumber(text);
  return Number.isNaN(value) ? text : value;
}

/** `5`, or `5,3,3`. */
export function numbersOrText(text: string): number | string | (number | string)[] {
  return text.includes(',') ? text.split(',').map((part) => numberOrText(part.trim())) : numberOrText(text);
}

/** Gathers a repeated flag into a list. */
export function gathered(text: string, previous: readonly string[] = []): string[] {
  return [...previous, text];
}

/** A parser that gathers a repeated NAME=VALUE flag into a record. */
function assignments<Value>(example: string, parse: (text: string) => Value) {
  return (text: string, previous: Record<string, Value> = {}): Record<string, Value> => {
    const [, name, value] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(text) ?? [];
    if (name === undefined) throw new InvalidArgumentError(`Write a name, = and a value, as in ${example}.`);
    if (Object.hasOwn(previous, name)) throw new InvalidArgumentError(`${name} is given twice. Keep one.`);
    return { ...previous, [name]: parse(value) };
  };
}

/** The flags of `InputOptions`, for every command that reads data. */
export function addInputFlags(command: Command): void {
  command
    .optionsGroup('Input:')
    .option('--columns <list>', 'read only these: names, numbers or ranges, as in a,b,3..10', gathered)
    .option('--drop <list>', 'read all columns but these', gathered)
    .option('--transpose', 'the features are in rows')
    .option('--missing <rule>', 'error (default) or drop-rows')
    .option('--header', 'the first row holds column names (default: its cells decide)')
    .option('--no-header', 'the first row holds data')
    .option('--skip <lines>', 'pass over this many lines at the top', numberOrText)
    .option('--sheet <name>', "a workbook's sheet, by name or number (default: the first with data)")
    .option('--separator <name>', 'comma, semicolon, tab, pipe, space or a character (default: detected)')
    .option('--decimal <mark>', 'point or comma (default: detected)')
    .option('--encoding <name>', 'such as windows-1251 (default: detected)');
}

export function addParameterFlags(command: Command): void {
  const files = assignments('Sigma=data.csv', String);
  command
    .optionsGroup('Parameters (repeat a flag for each):')
    .option('--data <name=file>', 'a matrix or vector, used as it is', files)
    .option('--cor <name=file>', 'the correlation matrix of the observations in a file', files)
    .option('--cov <name=file>', 'the covariance matrix of the observations in a file', files)
    .option('--set <name=number>', 'a number', assignments('k=5', numberOrText));
  addInputFlags(command);
}

export function addRouteFlags(command: Command): void {
  command
    .optionsGroup('Route:')
    .option('--method <name>', `exact (default), relax, or a heuristic: ${METHODS.slice(2).join(', ')}`)
    .option('--backend <name>', `auto (default), ${BACKENDS.slice(1).join(', ')}`)
    .option('--no-recognition', 'take the general route even for a sparse PCA model')
    .option('--cuts <kind>', 'for Algorithm 1 and sparse_eig: tree (default) or theorem5')
    .option('--rounds <count>', 'the most rounds of eigenvector cuts (default: no limit)', numberOrText);
}

export function addSolverFlags(command: Command): void {
  addRouteFlags(command);
  command
    .optionsGroup('Search:')
    .option(
      '--gap <fraction>',
      `stop at this relative gap (default: ${DEFAULT_GAP.toExponential()})`,
      numberOrText,
    )
    .option('--time-limit <seconds>', 'stop with the best answer so far, as Ctrl-C does', numberOrText)
    .option('--seed <number>', 'for random rounding, folds and resamples (default: 1)', numberOrText)
    .option('--threads <count>', 'threads to use (default: one for each core)', numberOrText)
    .option('--cluster <url>', 'give a long solve to the workers at redis://HOST:PORT');
}

export function addCertificateFlag(command: Command): void {
  command.option('--certificate <file>', 'write a proof of the bound, for spca verify');
}

export function addOutputFlags(command: Command): void {
  command
    .optionsGroup('Output:')
    .option('--json', 'print one JSON object')
    .helpOption('-h, --help', 'show this help');
}
