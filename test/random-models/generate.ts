/** A model from its number. Nine in every fifteen are a recognised structure with one edit. */
import { type Case, Dice } from './case.js';
import { editedCase } from './edits.js';
import { composed, conic, linear, regression } from './general-families.js';
import { commonSupport, misdo, outerApproximation, strongRows } from './matrix-families.js';
import { disjointSupport, nonnegative, rectangular, sparsePca, withSideRows } from './vector-families.js';

const edited = (name, family) => (roll: () => Dice) => editedCase(name, family, roll);
const general = (family, write) => (roll: () => Dice) => ({ family, ...write(roll()) });

export const FAMILIES: ((roll: () => Dice) => Case)[] = [
  edited('sparse-pca', sparsePca),
  edited('misdo', misdo),
  edited('outer-approximation', outerApproximation),
  edited('side-constraints', withSideRows),
  edited('nonnegative', nonnegative),
  edited('rectangular', rectangular),
  edited('common-support', commonSupport),
  edited('disjoint-support', disjointSupport),
  edited('strong-rows', strongRows),
  general('linear', linear),
  general('conic', conic),
  general('regression', regression),
  ...[1, 2, 3].map(() => general('composed', composed)),
];

export function caseOf(seed: number): Case {
  // Neighbouring seeds would start the generator on related numbers.
  const mixed = Math.imul(seed ^ (seed >>> 7), 0x9e3779b1) >>> 2;
  return FAMILIES[seed % FAMILIES.length](() => new Dice(mixed));
}
