/** The Conic Benchmark Format. Version 1 has every cone that a problem can hold, and every reader takes it. */
import { triangleSide, type Affine } from '../problem/conic.js';
import { legend } from './names.js';
import { atLeast, atMost, forEachEntry, numeral, textOf } from './output.js';
import { oriented, type Program, type Written } from './program.js';

const CONES = { zero: 'L=', nonnegative: 'L+', 'second-order': 'Q', rotated: 'QR' };

/** Consecutive variables or rows, by cone. */
class Runs {
  private readonly runs: { cone: string; size: number }[] = [];
  total = 0;

  /** A product of equal linear cones is one cone. */
  add(cone: string, size: number): void {
    const last = this.runs.at(-1);
    if (last?.cone === cone && !cone.startsWith('Q')) last.size += size;
    else this.runs.push({ cone, size });
    this.total += size;
  }

  section(keyword: string): string[] {
    const lines = this.runs.map(({ cone, size }) => `${cone} ${size}`);
    return section(keyword, lines, `${this.total} ${lines.length}`);
  }
}

/** The coefficients and the constants of some affine functions, as lines. */
class Coordinates {
  readonly linear: string[] = [];
  readonly constant: string[] = [];

  add(index: number, { columns, values, constant }: Affine, place = ''): void {
    columns.forEach((column, t) => this.linear.push(`${index} ${column} ${place}${numeral(values[t])}`));
    if (constant !== 0) this.constant.push(`${index} ${place}${numeral(constant)}`);
  }
}

export function writeCbf({ problem, sense }: Program): Written {
  const [variables, constraints] = [new Runs(), new Runs()];
  const [scalar, matrix] = [new Coordinates(), new Coordinates()];
  const sides: string[] = [];
  const addRows = (cone: string, rows: readonly Affine[]): void => {
    rows.forEach((row, at) => scalar.add(constraints.total + at, row));
    constraints.add(cone, rows.length);
  };

  for (const { cone, rows } of problem.constraints) {
    if (cone === 'semidefinite') {
      forEachEntry(rows, (entry, i, j) => matrix.add(sides.length, entry, `${i} ${j} `));
      sides.push(String(triangleSide(rows.length)));
    } else addRows(CONES[cone], rows);
  }
  // A domain can hold only a bound of 0. The others become rows.
  problem.lower.forEach((lower, column) => {
    const upper = problem.upper[column];
    variables.add(lower === 0 ? (upper === 0 ? 'L=' : 'L+') : upper === 0 ? 'L-' : 'F', 1);
    if (lower !== 0 && lower === upper) return addRows('L=', [atLeast(column, lower)]);
    if (lower !== 0 && lower > -Infinity) addRows('L+', [atLeast(column, lower)]);
    if (upper !== 0 && upper < Infinity) addRows('L+', [atMost(column, upper)]);
  });

  const { columns, values, constant } = oriented(problem.objective, sense);
  const costs = columns.map((column, t) => `${column} ${numeral(values[t])}`);
  const text = textOf(
    legend(problem.names, '#', 0),
    ['VER', '1', '', 'OBJSENSE', sense === 'maximize' ? 'MAX' : 'MIN'],
    variables.section('VAR'),
    section('INT', problem.integers.map(String)),
    section('PSDCON', sides),
    constraints.section('CON'),
    section('OBJACOORD', costs),
    constant === 0 ? [] : ['', 'OBJBCOORD', numeral(constant)],
    section('ACOORD', scalar.linear),
    section('BCOORD', scalar.constant),
    section('HCOORD', matrix.linear),
    section('DCOORD', matrix.constant),
  );
  return { text, notes: [] };
}

function section(keyword: string, lines: readonly string[], header = String(lines.length)): string[] {
  return lines.length === 0 ? [] : ['', keyword, header, ...lines];
}
