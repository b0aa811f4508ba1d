/**
 * Sparse SDPA, with the *INTEGER section of SCIP-SDP. Indices count from 1.
 *
 *   minimise c'x   with Σ xᵢ Fᵢ − F₀ semidefinite, all F having the same diagonal blocks.
 */
import { trianglePosition, type Affine } from '../problem/conic.js';
import { CONSTANT, coefficients, Draft, type Coefficients } from './draft.js';
import { restoreObjective } from './objective-comment.js';
import type { Program } from './program.js';
import { isNumber, type Source } from './source.js';

const COMMENT = /^\s*["*]/;

interface Block {
  readonly side: number;
  readonly diagonal: boolean;
  readonly entries: Coefficients;
}

export function readSdpa(source: Source): Program {
  const draft = new Draft(source);
  const [count] = header(source, 1, 'the number of variables', (word) => source.integer(word, 'a count', 1));
  source.limit('variables', count);
  const [blockCount] = header(source, 1, 'the number of blocks', (word) =>
    source.integer(word, 'a count', 1),
  );
  source.limit('rows', blockCount);
  const blocks = header(source, blockCount, 'the size of each block', (word) => blockOf(source, word));
  const costs = header(source, count, 'the cost of each variable', (word) => source.number(word));
  const objective = coefficients(1);
  costs.forEach((cost, at) => draft.put(objective, 0, draft.addColumn(`x[${at + 1}]`), cost));

  for (let text = source.next(COMMENT); text !== undefined; text = source.next(COMMENT)) {
    const fields = fieldsOf(text);
    if (fields.length !== 5) source.expected("'matrix block row column value'", text);
    const matrix = source.integer(fields[0], 'a matrix number', 0, count);
    const { side, diagonal, entries } =
      blocks[source.integer(fields[1], 'a block number', 1, blockCount) - 1];
    const i = source.integer(fields[2], 'a row', 1, side) - 1;
    const j = source.integer(fields[3], 'a column', 1, side) - 1;
    if (diagonal && i !== j) {
      source.fail(
        'this entry is off the diagonal of a diagonal block. Move it, or give the block a positive size.',
      );
    }
    const value = source.number(fields[4]);
    const position = diagonal ? i : trianglePosition(i, j);
    if (matrix === 0) draft.put(entries, position, CONSTANT, -value);
    else draft.put(entries, position, matrix - 1, value);
  }

  blocks.forEach(({ diagonal, entries }, at) => {
    const rows = draft.rowsOf(entries);
    if (diagonal) constrainDiagonal(draft, `block ${at + 1}`, rows);
    else draft.constrain(`block ${at + 1}`, 'semidefinite', rows);
  });
  readExtensions(source, draft);
  return restoreObjective(draft.finish('minimize', draft.rowsOf(objective)[0]), source, '*');
}

/** Brackets and commas count as spaces, and `=`, `*` or `"` starts a remark. */
function fieldsOf(text: string): string[] {
  return text.split(/[=*"]/, 1)[0].match(/[^\s,(){}]+/g) ?? [];
}

/** `count` numbers, on one line or several. Words may follow the last of them. */
function header<Item>(source: Source, count: number, what: string, parse: (word: string) => Item): Item[] {
  const items: Item[] = [];
  while (items.length < count) {
    const text = source.next(COMMENT);
    const fields = fieldsOf(text ?? '');
    const end = fields.findIndex((word) => !isNumber(word));
    const numbers = end < 0 ? fields : fields.slice(0, end);
    const total = items.length + numbers.length;
    if (text === undefined || total > count || (end >= 0 && total < count)) {
      source.expected(count === 1 ? what : `${what}, ${count} in all`, text);
    }
    for (const word of numbers) items.push(parse(word));
  }
  return items;
}

/** A negative size marks a diagonal block. */
function blockOf(source: Source, word: string): Block {
  const diagonal = word.startsWith('-');
  const side = source.integer(diagonal ? word.slice(1) : word, 'a block size', 1);
  if (diagonal) source.reserveNamed(side);
  return { side, diagonal, entries: coefficients(diagonal ? side : source.reserveTriangle(side)) };
}

/** SDPA can state r = 0 only as r >= 0 and −r >= 0. Solvers do better with the equality, so neighbours are joined. */
function constrainDiagonal(draft: Draft, block: string, rows: Affine[]): void {
  for (let at = 0; at < rows.length; at++) {
    const paired = at + 1 < rows.length && areOpposite(rows[at], rows[at + 1]);
    draft.constrain(`${block}, row ${at + 1}`, paired ? 'zero' : 'nonnegative', [rows[at]]);
    if (paired) at++;
  }
}

function areOpposite(first: Affine, second: Affine): boolean {
  return (
    first.constant === -second.constant &&
    first.columns.length === second.columns.length &&
    first.columns.every((column, t) => column === second.columns[t] && first.values[t] === -second.values[t])
  );
}

/** The extensions are dressed as comments, so that other readers skip them. */
function readExtensions(source: Source, draft: Draft): void {
  let inIntegers = false;
  source.line = 0;
  for (let text = source.next(); text !== undefined; text = source.next()) {
    const comment = /^\s*\*(.*)/.exec(text)?.[1].trim() ?? '';
    if (/^RANK1\b/.test(comment)) source.unsupported('rank-one constraints (*RANK1)');
    if (/^INTEGER\s*\d/.test(comment)) source.expected('*INTEGER alone, then one variable a line', text);
    if (/^INTEGERS?\b/.test(comment) || /^integers?$/i.test(comment)) inIntegers = true;
    else if (inIntegers && /^[+-]?\d/.test(comment)) {
      const word = comment.split('*', 1)[0].trim();
      draft.integers.add(source.integer(word, 'one variable number', 1, draft.names.length) - 1);
    }
  }
}
