/** One instance of one statement. Whatever is written through it takes its name, and a refusal points at its line. */
import type { Span } from '../../dsl/syntax.js';
import { type Affine, type Cone, scaled } from '../../problem/conic.js';
import { infeasible, unsupported, type Verdict } from '../pass.js';
import { type Interval, ZERO_TO_ONE } from '../scalar/interval.js';
import type { Assembly } from './assembly.js';
import { type Complements, Sum } from './expansion.js';

export interface Heading {
  readonly span: Span;
  readonly lazy: boolean;
  /** The statement in the user's words, to open a message. */
  readonly subject: string;
}

export class Site implements Complements {
  constructor(
    readonly assembly: Assembly,
    readonly heading: Heading,
    readonly name: string,
    /** As in ` at i = 2`. */
    readonly place: () => string = () => '',
  ) {}

  /** An auxiliary column, such as `rows[2].abs97`. Its number in the problem keeps the name unique. */
  addColumn(purpose: string, range: Interval, isInteger = false): number {
    const { assembly } = this;
    return assembly.addColumn(`${this.name}.${purpose}${assembly.names.length + 1}`, range, isInteger);
  }

  isBinary(column: number): boolean {
    const { integers, declared } = this.assembly;
    return integers.has(column) && declared.lower[column] >= 0 && declared.upper[column] <= 1;
  }

  complementOf(column: number): number {
    const other = this.addColumn('not', ZERO_TO_ONE, true);
    const row = { columns: [column, other], values: [1, 1], constant: -1 };
    // It defines the column, so it is never lazy.
    this.assembly.constraints.push({ name: this.name, cone: 'zero', rows: [row] });
    return other;
  }

  require(cone: Cone, rows: readonly Affine[]): void {
    const { name } = this;
    const constraint = { name, cone, rows: rows.map((row) => this.finite(row)) };
    this.assembly.constraints.push(this.heading.lazy ? { ...constraint, lazy: true } : constraint);
  }

  /** A row without columns is decided here. */
  requireLinear(cone: 'zero' | 'nonnegative', row: Affine): void {
    const { columns, constant } = row;
    if (Number.isNaN(constant) || (columns.length > 0 && Number.isFinite(constant)))
      this.require(cone, [row]);
    else if (cone === 'zero' ? constant !== 0 : constant < 0) throw this.impossible();
  }

  /** sign × row <= limit. */
  requireBelow(row: Affine, limit: Affine, sign = 1): void {
    this.requireLinear('nonnegative', new Sum().addAffine(limit).addAffine(row, -sign).finish());
  }

  /** ‖rows‖ <= limit, by linear rows where they say the same. */
  requireNorm(rows: readonly Affine[], limit: Affine): void {
    const isFixed = limit.columns.length === 0;
    if (isFixed && limit.constant < 0) throw this.impossible();
    if (isFixed && limit.constant === 0) for (const row of rows) this.requireLinear('zero', row);
    else if (rows.length === 1) for (const sign of [1, -1]) this.requireBelow(rows[0], limit, sign);
    else this.require('second-order', [limit, ...rows]);
  }

  /** ‖rows‖² <= left × right, and neither factor is negative. */
  requireSquares(rows: readonly Affine[], left: Affine, right: Affine): void {
    if (rows.length === 0) for (const factor of [left, right]) this.requireLinear('nonnegative', factor);
    else this.require('rotated', [left, scaled(right, 0.5), ...rows]);
  }

  /** The affine part alone, as plain data. */
  finite({ columns, values, constant }: Affine): Affine {
    if (Number.isFinite(constant) && values.every(Number.isFinite))
      return { columns, values, constant: constant + 0 };
    throw this.refusal(
      'not-finite',
      'has a coefficient that is not a finite number',
      'scale the data toward 1',
    );
  }

  impossible(): Verdict {
    return infeasible(`${this.heading.subject} is false for this data${this.place()}`);
  }

  notConvex(cause: string, help: string): Verdict {
    return this.refusal('not-convex', `is not convex with this data: ${cause}`, help);
  }

  refusal(code: string, problem: string, help: string): Verdict {
    const { span, subject } = this.heading;
    return unsupported({ code, span, message: `${subject}${this.place()} ${problem}`, help });
  }
}
