/** One instance of a formula, with every sum written out: an affine part, and weighted terms that are not affine. */
import type { SymmetricMatrix } from '../../linalg/symmetric.js';
import type { Affine } from '../../problem/conic.js';
import { FEW_ULPS } from '../scalar/algebra.js';
import type { Interval } from '../scalar/interval.js';
import { TOLERANCE } from '../scalar/magnitude.js';

/** Each has a record in `atoms.ts`. A minimum is the negated maximum of the negations. */
export type AtomName = 'abs' | 'norm' | 'sqrt' | 'max' | 'card' | 'lambda_max' | 'sparse_eig';

/** The matrix of `sparse_eig`, and a range that holds λmax on every support. */
export interface Spectrum {
  readonly matrix: SymmetricMatrix;
  readonly range: Interval;
}

export interface AtomTerm {
  readonly kind: AtomName;
  readonly weight: number;
  readonly operands: readonly Expansion[];
  readonly spectrum?: Spectrum;
}

/** These are convex or not only as a group. A square has one operand, and a product two affine ones. */
export interface QuadraticTerm {
  readonly kind: 'square' | 'product';
  readonly weight: number;
  readonly operands: readonly Expansion[];
  /** Set where the user wrote `a * b`, and it is not one summand of a sum or of a matrix product. */
  readonly isWritten?: boolean;
}

export type Term = AtomTerm | QuadraticTerm;

export interface Expansion extends Affine {
  readonly terms: readonly Term[];
}

const NO_TERMS: readonly Term[] = [];

/** A constant this many times the rest of its row rounds away the ninth digit of the rest. */
const DROWNING = 1e7;

export interface Complements {
  isBinary(column: number): boolean;
  /** A column that equals 1 less the binary. */
  complementOf(column: number): number;
}

/** Collects a sum in one place, so that a long one costs its length. */
export class Sum {
  private constant = 0;
  /** What the additions have rounded off the constant. */
  private remainder = 0;
  private constantSize = 0;
  private readonly linear = new Map<number, number>();
  private terms?: Term[];

  addConstant(value: number): this {
    const [before, after] = [this.constant, this.constant + value];
    this.remainder += Math.abs(before) >= Math.abs(value) ? before - after + value : value - after + before;
    this.constant = after;
    this.constantSize += Math.abs(value);
    return this;
  }

  addColumn(column: number, weight: number): this {
    this.linear.set(column, (this.linear.get(column) ?? 0) + weight);
    return this;
  }

  addTerm(term: Term): this {
    if (term.weight !== 0) (this.terms ??= []).push(term);
    return this;
  }

  /** Leaves out the terms of an expansion. */
  addAffine({ columns, values, constant }: Affine, weight = 1): this {
    if (weight === 0) return this;
    for (let t = 0; t < columns.length; t++) this.addColumn(columns[t], weight * values[t]);
    return this.addConstant(weight * constant);
  }

  add(part: Expansion, weight = 1): this {
    for (const term of part.terms) this.addTerm({ ...term, weight: weight * term.weight });
    return this.addAffine(part, weight);
  }

  finish(complements?: Complements): Expansion {
    if (complements && this.constant !== 0 && Number.isFinite(this.constant)) this.flipSwitches(complements);
    const { linear, terms = NO_TERMS } = this;
    for (const [column, value] of linear) if (value === 0) linear.delete(column);
    // A relation that has lost its variables is decided like any other on the data: not by rounding.
    const isNoise =
      linear.size === 0 && terms.length === 0 && Math.abs(this.constant) < TOLERANCE * this.constantSize;
    const constant = isNoise ? 0 : this.constant;
    return { columns: [...linear.keys()], values: [...linear.values()], constant, terms };
  }

  /**
   * As c + M − M z, the sum c + M (1 − z) keeps c only to an ulp of M, which is 1e-4 at M = 1e12. Where binaries
   * cancel such a constant, their complements stand in for them, and c comes back from the remainder.
   */
  private flipSwitches(complements: Complements): void {
    const { linear, terms = NO_TERMS } = this;
    const floor = Math.abs(this.constant) / DROWNING;
    const rest = new Sum().addConstant(this.constant);
    const switches: [column: number, weight: number][] = [];
    let isDrowned = terms.some(({ weight }) => Math.abs(weight) < floor);
    for (const [column, weight] of linear) {
      if (Math.abs(weight) < floor) isDrowned ||= weight !== 0;
      else if (complements.isBinary(column) && Math.abs(rest.constant + weight) < Math.abs(rest.constant)) {
        switches.push([column, weight]);
        rest.addConstant(weight);
      }
    }
    const constant = rest.constant + (rest.remainder + this.remainder);
    // Alone, a few ulps are what rounding leaves of terms that cancel, as in 0.1 + 0.2 − 0.3 z.
    isDrowned ||= Math.abs(constant) > FEW_ULPS * this.constantSize;
    if (!isDrowned || Math.abs(constant) >= floor) return;
    this.constant = constant;
    for (const [column, weight] of switches) {
      linear.delete(column);
      this.addColumn(complements.complementOf(column), -weight);
    }
  }
}

export function isQuadratic(term: Term): term is QuadraticTerm {
  return term.kind === 'square' || term.kind === 'product';
}

export function isAffine({ terms }: Expansion): boolean {
  return terms.length === 0;
}

export function isConstant({ columns, terms }: Expansion): boolean {
  return columns.length === 0 && terms.length === 0;
}

export function withTerms({ columns, values, constant }: Affine, terms = NO_TERMS): Expansion {
  return { columns, values, constant, terms };
}

export function times(expansion: Expansion, factor: number): Expansion {
  return factor === 1 ? expansion : new Sum().add(expansion, factor).finish();
}

/** The term, where the expansion is nothing else. */
export function soleTerm({ columns, constant, terms }: Expansion): Term | undefined {
  return columns.length === 0 && constant === 0 && terms.length === 1 ? terms[0] : undefined;
}

/** The column, where the affine function is just that. */
export function soleColumn({ columns, values, constant }: Affine): number | undefined {
  return columns.length === 1 && values[0] === 1 && constant === 0 ? columns[0] : undefined;
}
