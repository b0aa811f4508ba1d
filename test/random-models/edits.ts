/**
 * A recognised model with one small edit. A family writes its model once, as text and as arithmetic, and calls `vary`
 * wherever it could differ. Its candidates are the points at which an optimum can lie, such as the eigenvectors of
 * principal submatrices, so trying them all brackets the optimum, and mostly finds it.
 */
import { sum } from './arithmetic.js';
import { type Case, type Dice, ROW_TOLERANCE } from './case.js';

/** Returns the usual value, unless this is the place of the model's one edit. */
export type Vary = <Value>(place: string, usual: Value, ...others: Value[]) => Value;

export interface Row<Point> {
  /** A constraint, or a declaration with what its type and bounds demand. */
  readonly text: string;
  /** Positive where the point breaks it. */
  readonly excess: (point: Point) => number;
  /** For a row that can move the optimum off the candidates: the excess of a weaker row that cannot. */
  readonly weaker?: (point: Point) => number;
  /** Set where, without the row, the candidates may miss the optimum. */
  readonly isVital?: boolean;
}

export interface Term<Point> {
  readonly text: string;
  readonly at: (point: Point) => number;
  /** Set where it can move the optimum off the candidates. */
  readonly isForeign?: boolean;
}

export interface Draft<Point> {
  readonly parameters: string[];
  readonly data: Case['data'];
  readonly variables: Row<Point>[];
  readonly objective: Term<Point>;
  readonly rows: Row<Point>[];
  /** What an edit may add. */
  readonly extraTerms: Term<Point>[];
  readonly extraRows: Row<Point>[];
  readonly candidates: () => Iterable<Point>;
  /** Set where the candidates may miss the optimum whatever the rows. */
  readonly isOpen?: boolean;
}

export type Family<Point> = (vary: Vary, dice: Dice) => Draft<Point>;

export type Relation = '<=' | '==' | '>=';

export function excessOf(left: number, relation: Relation, right: number): number {
  return relation === '<=' ? left - right : relation === '>=' ? right - left : Math.abs(left - right);
}

export function row<Point>(
  left: string,
  value: (point: Point) => number,
  relation: Relation,
  right: number,
): Row<Point> {
  return { text: `${left} ${relation} ${right}`, excess: (point) => excessOf(value(point), relation, right) };
}

/** The row, left out of the upper bound on the optimum. */
export const cutting = <Point>(whole: Row<Point>): Row<Point> => ({ ...whole, weaker: () => 0 });

/** A candidate meets a tight row only to the rounding of its eigenvector. */
const ROUNDING = 1e-12;

/** `roll` gives the same dice each time, so that both drafts have the same data. */
export function editedCase<Point>(name: string, family: Family<Point>, roll: () => Dice): Case {
  const edits: [place: string, other: number][] = [];
  const dice = roll();
  finish(family, dice, (place, usual, ...others) => {
    edits.push(...others.map((_, other): [string, number] => [place, other]));
    return usual;
  });
  const [edited, other] = dice.pick(...edits);
  const vary: Vary = (place, usual, ...others) => (place === edited ? others[other] : usual);
  return { family: name, edit: `${edited} ${other + 1}`, ...finish(family, roll(), vary)() };
}

/** Makes the edits that every family shares. The enumeration waits until it is asked for. */
function finish<Point>(family: Family<Point>, dice: Dice, vary: Vary): () => Omit<Case, 'family'> {
  const draft = family(vary, dice);
  const listed = <Item>(place: string, items: Item[]): Item[] =>
    vary(place, [], ...items.map((item) => [item]));
  const dropped = listed('dropped row', draft.rows);
  const rows = [
    ...draft.rows.filter((each) => !dropped.includes(each)),
    ...listed('doubled row', draft.rows),
    ...listed('added row', draft.extraRows),
  ];
  const terms = [draft.objective, ...listed('added term', draft.extraTerms)];
  const [sense, weight] = vary('sense', ['maximize', 1], ['minimize', 1], ['minimize', -1], ['maximize', -2]);
  const [scale, offset] = vary('objective constant', [1, 0], [0.25, 0], [1, -3], [0, 1]);
  const factor = sense === 'maximize' ? 1 : -1;
  const written = terms.map(({ text }) => text).join(' + ');
  const objective =
    weight * scale === 1 && !offset ? written : `${weight * scale} * (${written}) + ${offset}`;

  const all = [...rows, ...draft.variables];
  const score = (point: Point): number =>
    factor * (weight * scale * sum(terms.map(({ at }) => at(point))) + offset);
  const isOpen = draft.isOpen || dropped.some(({ isVital }) => isVital) || terms.some((t) => t.isForeign);
  return () => {
    let [least, most] = [-Infinity, isOpen ? Infinity : -Infinity];
    for (const point of draft.candidates()) {
      if (!all.every(({ excess, weaker = excess }) => weaker(point) <= ROUNDING)) continue;
      const value = score(point);
      most = Math.max(most, value);
      if (value > least && all.every(({ excess }) => excess(point) <= ROUNDING)) least = value;
    }
    const lines = [
      ...draft.parameters,
      ...draft.variables.map(({ text }) => text),
      `${sense} ${objective}`,
      'subject to',
      ...rows.map(({ text }, at) => (text.startsWith('[') ? `  c${at + 1}${text}` : `  ${text}`)),
    ];
    return {
      text: lines.join('\n'),
      data: draft.data,
      factor,
      least,
      most,
      scoreOf: (variables) =>
        all.every(({ excess }) => excess(variables as Point) <= ROW_TOLERANCE)
          ? score(variables as Point)
          : -Infinity,
    };
  };
}
