/** A problem under construction, as the readers fill it in. */
import { constantOf, type Affine, type Cone, type ConicConstraint } from '../problem/conic.js';
import { oriented, type Program, type Sense } from './program.js';
import type { Source } from './source.js';

/** The column that stands for the constant term. */
export const CONSTANT = -1;

const ZERO = constantOf(0);

/** Coefficients in the order of the file, each with its line. */
interface Terms {
  readonly columns: number[];
  readonly values: number[];
  readonly lines: number[];
}

/** A vector of affine functions whose coefficients arrive in any order. */
export type Coefficients = (Terms | undefined)[];

export function coefficients(count: number): Coefficients {
  return new Array<Terms | undefined>(count).fill(undefined);
}

export class Draft {
  readonly names: string[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly integers = new Set<number>();
  private readonly constraints: ConicConstraint[] = [];

  /** The terms in which each column was last met, at column + 1 to make room for the constant. */
  private readonly lastSeen: (Terms | undefined)[] = [undefined];

  constructor(protected readonly source: Source) {}

  addColumn(name: string, lower = -Infinity, upper = Infinity): number {
    this.source.limit('variables', this.names.length + 1);
    this.lower.push(lower);
    this.upper.push(upper);
    this.lastSeen.push(undefined);
    return this.names.push(name) - 1;
  }

  /** Records a coefficient from the current line. */
  put(target: Coefficients, row: number, column: number, value: number): void {
    const terms = (target[row] ??= { columns: [], values: [], lines: [] });
    terms.columns.push(column);
    terms.values.push(value);
    terms.lines.push(this.source.line);
  }

  /** The finished functions. CBF, SDPA and MPS all allow one value for each coefficient. Call it once a target. */
  rowsOf(target: Coefficients): Affine[] {
    return target.map((terms) => {
      if (!terms) return ZERO;
      const row = { columns: [] as number[], values: [] as number[], constant: 0 };
      terms.columns.forEach((column, t) => {
        if (this.lastSeen[column + 1] === terms) {
          const first = terms.lines[terms.columns.indexOf(column)];
          const message = `this coefficient was already given on line ${first}. Give it once`;
          this.source.fail(`${message}; of a symmetric matrix, give one triangle.`, terms.lines[t]);
        }
        this.lastSeen[column + 1] = terms;
        if (terms.values[t] === 0) return;
        if (column === CONSTANT) row.constant = terms.values[t];
        else {
          row.columns.push(column);
          row.values.push(terms.values[t]);
        }
      });
      return row;
    });
  }

  /** A cone with nothing but its leading entries only makes them non-negative. */
  constrain(name: string, cone: Cone, rows: readonly Affine[]): void {
    if (cone !== 'zero' && rows.length === (cone === 'rotated' ? 2 : 1)) {
      for (const row of rows) this.constraints.push({ name, cone: 'nonnegative', rows: [row] });
    } else this.constraints.push({ name, cone, rows });
  }

  /** `objective` is as the file states it. */
  finish(sense: Sense, objective: Affine): Program {
    return {
      sense,
      problem: {
        kind: 'conic',
        names: this.names,
        lower: Float64Array.from(this.lower),
        upper: Float64Array.from(this.upper),
        integers: [...this.integers].sort((a, b) => a - b),
        objective: oriented(objective, sense),
        constraints: this.constraints,
        blocks: [],
      },
    };
  }
}
