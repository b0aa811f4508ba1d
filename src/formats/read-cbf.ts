/**
 * The Conic Benchmark Format, versions 1 to 3. Indices count from 0.
 *
 *   optimise  Σ ⟨Fⱼ, Xⱼ⟩ + Σ aⱼ xⱼ + b   over x in the VAR cones and semidefinite Xⱼ,
 *   with      Σ ⟨Fᵢⱼ, Xⱼ⟩ + Σ aᵢⱼ xⱼ + bᵢ in the CON cones, and Σ xⱼ Hᵢⱼ + Dᵢ semidefinite.
 */
import { columnOf, trianglePosition, type Affine } from '../problem/conic.js';
import { CONSTANT, coefficients, Draft, type Coefficients } from './draft.js';
import { negated, type Program, type Sense } from './program.js';
import { quoted, wordsOf, type Source } from './source.js';

const COMMENT = /^\s*#/;

/** The linear cones, as bounds on each member. */
const INTERVALS = new Map([
  ['F', [-Infinity, Infinity]],
  ['L+', [0, Infinity]],
  ['L-', [-Infinity, 0]],
  ['L=', [0, 0]],
]);

const UNSUPPORTED = new Map([
  ['POWCONES', 'power cones'],
  ['POW*CONES', 'dual power cones'],
  ['PSDVARRANK1', 'rank-one constraints'],
  ['PSDCONRANK1', 'rank-one constraints'],
]);

/** Consecutive variables or rows in one cone. */
interface Run {
  readonly cone: string;
  readonly start: number;
  readonly size: number;
}

export function readCbf(source: Source): Program {
  return new CbfReader(source).read();
}

class CbfReader {
  private readonly draft: Draft;
  private sense?: Sense;
  /** The column of each scalar variable. */
  private readonly scalars: number[] = [];
  private readonly matrixVariables: { side: number; start: number }[] = [];
  private readonly objective = coefficients(1);
  private rows = coefficients(0);
  private rowRuns: Run[] = [];
  private readonly matrixRows: { side: number; entries: Coefficients }[] = [];

  constructor(private readonly source: Source) {
    this.draft = new Draft(source);
  }

  read(): Program {
    const { source, draft } = this;
    const seen = new Set<string>();
    let keyword = source.next(COMMENT)?.trim();
    if (keyword !== 'VER') source.expected('VER, which opens a CBF file', keyword);
    for (; keyword !== undefined; keyword = source.next(COMMENT)?.trim()) {
      if (seen.has(keyword)) source.fail(`${keyword} appears twice. Merge the two sections.`);
      seen.add(keyword);
      this.section(keyword);
    }
    if (!this.sense)
      this.source.fail('OBJSENSE is missing. Add it after VER, with MIN or MAX on the next line.');

    const rows = draft.rowsOf(this.rows);
    for (const run of this.rowRuns) this.constrain('row', run, rows.slice(run.start, run.start + run.size));
    this.matrixRows.forEach(({ entries }, at) => {
      draft.constrain(`PSDCON ${at}`, 'semidefinite', draft.rowsOf(entries));
    });
    return draft.finish(this.sense, draft.rowsOf(this.objective)[0]);
  }

  private section(keyword: string): void {
    const { source, draft, objective, rows } = this;
    switch (keyword) {
      case 'VER':
        return void source.integer(this.fields('version')[0], 'a version', 1, 3);
      case 'OBJSENSE':
        return this.readSense();
      case 'VAR':
        return this.runs().forEach((run) => this.addScalars(run));
      case 'INT':
        return this.list('variable', ([j]) => draft.integers.add(this.scalar(j)));
      case 'PSDVAR':
        return this.list('side', ([side]) => this.addMatrixVariable(source.integer(side, 'a side', 1)));
      case 'CON':
        this.rowRuns = this.runs();
        this.rows = coefficients(this.rowRuns.reduce((sum, { size }) => sum + size, 0));
        return;
      case 'PSDCON':
        return this.list('side', ([word]) => {
          const side = source.integer(word, 'a side', 1);
          this.matrixRows.push({ side, entries: coefficients(source.reserveTriangle(side)) });
        });
      case 'OBJFCOORD':
        return this.list('matrix row column value', (entry) => this.putProduct(objective, 0, entry));
      case 'OBJACOORD':
        return this.list('variable value', ([j, a]) =>
          draft.put(objective, 0, this.scalar(j), source.number(a)),
        );
      case 'OBJBCOORD':
        return draft.put(objective, 0, CONSTANT, source.number(this.fields('value')[0]));
      case 'FCOORD':
        return this.list('constraint matrix row column value', ([i, ...entry]) =>
          this.putProduct(rows, this.row(i), entry),
        );
      case 'ACOORD':
        return this.list('constraint variable value', ([i, j, a]) =>
          draft.put(rows, this.row(i), this.scalar(j), source.number(a)),
        );
      case 'BCOORD':
        return this.list('constraint value', ([i, b]) =>
          draft.put(rows, this.row(i), CONSTANT, source.number(b)),
        );
      case 'HCOORD':
        return this.list('constraint variable row column value', ([i, j, ...entry]) =>
          this.putEntry(i, this.scalar(j), entry),
        );
      case 'DCOORD':
        return this.list('constraint row column value', ([i, ...entry]) => this.putEntry(i, CONSTANT, entry));
      case 'CHANGE':
        return source.fail(
          'CHANGE starts another problem, and spca reads one. Put each in a file of its own.',
        );
      default:
        if (UNSUPPORTED.has(keyword)) source.unsupported(`${UNSUPPORTED.get(keyword)} (${keyword})`);
        source.fail(`${quoted(keyword)} is not a CBF keyword. Check it, and the count of the section above.`);
    }
  }

  /** The next line, which must have as many words as `shape`. */
  private fields(shape: string, count = wordsOf(shape).length): string[] {
    const text = this.source.next(COMMENT);
    const words = wordsOf(text ?? '');
    if (words.length !== count) this.source.expected(`'${shape}'`, text);
    return words;
  }

  /** A count, then that many lines. */
  private list(shape: string, take: (fields: string[]) => unknown): void {
    const count = this.source.integer(this.fields('count')[0], 'a count', 0);
    const width = wordsOf(shape).length;
    for (let at = 0; at < count; at++) take(this.fields(shape, width));
  }

  private readSense(): void {
    const word = this.source.next(COMMENT)?.trim();
    if (word !== 'MIN' && word !== 'MAX') this.source.expected('MIN or MAX', word);
    this.sense = word === 'MAX' ? 'maximize' : 'minimize';
  }

  private runs(): Run[] {
    const { source } = this;
    const [total, count] = this.fields('size cones').map((word) => source.integer(word, 'a count', 0));
    source.reserveNamed(total);
    const header = source.line;
    const runs: Run[] = [];
    let start = 0;
    while (runs.length < count) {
      const [cone, word] = this.fields('cone size');
      if (/^EXP\*?$/.test(cone)) source.unsupported(`exponential cones (${cone})`);
      if (/^@\d+:POW\*?$/.test(cone)) source.unsupported(`power cones (${cone})`);
      if (!INTERVALS.has(cone) && cone !== 'Q' && cone !== 'QR')
        source.expected('F, L+, L-, L=, Q or QR', cone);
      const size = source.integer(word, 'a size', cone === 'QR' ? 2 : 1);
      runs.push({ cone, start, size });
      start += size;
    }
    if (start !== total)
      source.fail(`the cones' sizes sum to ${start}, not ${total}. Make them agree.`, header);
    return runs;
  }

  private addScalars(run: Run): void {
    const interval = INTERVALS.get(run.cone);
    for (let j = run.start; j < run.start + run.size; j++) {
      this.scalars.push(this.draft.addColumn(`x[${j}]`, interval?.[0], interval?.[1]));
    }
    if (!interval) this.constrain('variable', run, this.scalars.slice(run.start).map(columnOf));
  }

  private addMatrixVariable(side: number): void {
    this.source.reserveNamed((side * (side + 1)) / 2);
    const index = this.matrixVariables.push({ side, start: this.draft.names.length }) - 1;
    const entries: Affine[] = [];
    for (let i = 0; i < side; i++) {
      for (let j = 0; j <= i; j++) entries.push(columnOf(this.draft.addColumn(`X${index}[${i}, ${j}]`)));
    }
    this.draft.constrain(`PSDVAR ${index}`, 'semidefinite', entries);
  }

  private constrain(noun: string, { cone, start, size }: Run, rows: Affine[]): void {
    if (cone === 'Q' || cone === 'QR') {
      const name = `${noun}s ${start}..${start + size - 1}`;
      this.draft.constrain(name, cone === 'Q' ? 'second-order' : 'rotated', rows);
    } else if (cone !== 'F') {
      const kind = cone === 'L=' ? 'zero' : 'nonnegative';
      rows.forEach((row, at) => {
        this.draft.constrain(`${noun} ${start + at}`, kind, [cone === 'L-' ? negated(row) : row]);
      });
    }
  }

  private pick<Item>(items: Item[], word: string, what: string): Item {
    return items[this.source.integer(word, what, 0, items.length - 1)];
  }

  private scalar(word: string): number {
    return this.pick(this.scalars, word, 'a VAR index');
  }

  private row(word: string): number {
    return this.source.integer(word, 'a CON index', 0, this.rows.length - 1);
  }

  private place(side: number, words: string[]): number[] {
    return words.map((word) => this.source.integer(word, 'a matrix index', 0, side - 1));
  }

  /** An entry off the diagonal of F stands for its mirror image too, so it counts twice in ⟨F, X⟩. */
  private putProduct(target: Coefficients, row: number, [matrix, k, l, value]: string[]): void {
    const { side, start } = this.pick(this.matrixVariables, matrix, 'a PSDVAR index');
    const [i, j] = this.place(side, [k, l]);
    const weight = this.source.finite((i === j ? 1 : 2) * this.source.number(value));
    this.draft.put(target, row, start + trianglePosition(i, j), weight);
  }

  private putEntry(constraint: string, column: number, [k, l, value]: string[]): void {
    const { side, entries } = this.pick(this.matrixRows, constraint, 'a PSDCON index');
    const [i, j] = this.place(side, [k, l]);
    this.draft.put(entries, trianglePosition(i, j), column, this.source.number(value));
  }
}
