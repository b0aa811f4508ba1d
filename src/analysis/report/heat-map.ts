/** The chosen features' correlations with each other; of a rectangular matrix, the chosen block itself. */
import { featuresOf } from '../../data/table.js';
import { entryOf } from '../../linalg/symmetric.js';
import { correlationOf } from '../fit/components.js';
import type { Sigma } from '../sigma.js';
import type { Component } from '../types.js';
import { brief, draw, formatFor, INK, NEGATIVE, POSITIVE, shortened, widthOf } from './chart.js';
import { absence, paragraph, section, type Markup } from './markup.js';
import { heaviestFirst, nameOf, type Feature, type Subject } from './subject.js';

/** More names than this do not fit beside the map on a phone. */
const MOST_SHOWN = 25;
const SIDE = 250;
const LEGEND_LENGTH = 150;
const LARGEST_CELL = 38;
const SMALLEST_CELL_WITH_FIGURE = 34;

interface Grid {
  readonly title: string;
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  /** Row by row. Null is a correlation that does not exist. */
  readonly values: readonly (readonly (number | null)[])[];
  /** The value that gets the deepest colour. */
  readonly reach: number;
}

export async function heatMapSection(subject: Subject): Promise<Markup> {
  const { result, fitting } = subject;
  if (!fitting) return blockSection(subject);
  const heading = 'Correlations of the chosen features';
  const { shown, count } = chosenOf(result.components);
  if (count === 1)
    return section(
      'correlations',
      heading,
      absence('Only one feature is chosen, so there is no pair to correlate.'),
    );
  const { sigma } = fitting;
  const positions = positionsOf(shown, sigma.names ?? sigma.numbers);
  const variances = positions.map((position) => covarianceOf(sigma, position, position));
  const values = positions.map((row, i) =>
    positions.map((column, j) => correlationOf(covarianceOf(sigma, row, column), variances[i], variances[j])),
  );
  const names = shown.map((feature) => nameOf(feature));
  return section(
    'correlations',
    heading,
    await chartOf({ title: 'Correlation', rows: names, columns: names, values, reach: 1 }),
    paragraph(
      'Blue pairs rise together; orange pairs move opposite ways.',
      sigma.shrinkage && 'These are the correlations after shrinkage.',
      count > shown.length &&
        `Of the ${count} chosen features, these are the ${shown.length} with the largest loadings.`,
      values.flat().includes(null) && 'A blank cell belongs to a feature with no positive variance.',
    ),
  );
}

async function blockSection({ result: { components }, table }: Subject): Promise<Markup> {
  const [component] = components;
  const rows = chosenOf([{ features: component.rowFeatures!, loadings: component.rowLoadings! }]);
  const columns = chosenOf([component]);
  const across = positionsOf(columns.shown, featuresOf(table));
  const down = table.rowNames
    ? positionsOf(rows.shown, table.rowNames)
    : rows.shown.map((row) => Number(row) - 1);
  const values = down.map((row) => across.map((column) => table.entries[row * table.columns + column]));
  return section(
    'correlations',
    'The chosen block',
    await chartOf({
      title: 'Entry',
      rows: rows.shown.map((row) => nameOf(row, 'row')),
      columns: columns.shown.map((column) => nameOf(column)),
      values,
      reach: Math.max(...values.flat().map(Math.abs)) || 1,
    }),
    paragraph(
      'The entries of the matrix where the chosen rows meet the chosen columns.',
      Math.max(rows.count, columns.count) > MOST_SHOWN &&
        `Each side shows at most its ${MOST_SHOWN} largest loadings.`,
    ),
  );
}

/** Σ_ij, with any shrinkage. */
function covarianceOf({ matrix, shrinkage }: Sigma, row: number, column: number): number {
  const { intensity = 0, ridge = 0 } = shrinkage ?? {};
  return (1 - intensity) * entryOf(matrix, row, column) + (row === column ? ridge : 0);
}

function positionsOf(features: readonly Feature[], all: readonly Feature[]): number[] {
  return features.map((feature) => all.indexOf(feature));
}

/** The heaviest features, grouped by component and then by sign, so that the map shows its blocks. */
function chosenOf(vectors: readonly Pick<Component, 'features' | 'loadings'>[]): {
  shown: Feature[];
  count: number;
} {
  const all = vectors.flatMap(({ features, loadings }, owner) =>
    features.map((feature, at) => ({ feature, owner, loading: loadings[at] })),
  );
  const heaviest = new Map<Feature, (typeof all)[number]>();
  for (const at of heaviestFirst(all.map(({ loading }) => loading))) {
    if (!heaviest.has(all[at].feature)) heaviest.set(all[at].feature, all[at]);
  }
  const kept = [...heaviest.values()].slice(0, MOST_SHOWN);
  kept.sort(
    (left, right) => left.owner - right.owner || Number(left.loading < 0) - Number(right.loading < 0),
  );
  return { shown: kept.map(({ feature }) => feature), count: heaviest.size };
}

function chartOf({ title, rows, columns, values, reach }: Grid): Promise<Markup> {
  const cell = Math.min(LARGEST_CELL, Math.floor(SIDE / Math.max(rows.length, columns.length)));
  const [width, height] = [cell * columns.length, cell * rows.length];
  const hasFigures = cell >= SMALLEST_CELL_WITH_FIGURE && reach >= 0.1 && reach < 10;
  const cells = values.flatMap((line, row) =>
    line.flatMap((value, column) => {
      if (value === null) return [];
      return { row, column, value, text: brief(value), ink: Math.abs(value) > 0.75 * reach ? 'white' : INK };
    }),
  );
  const along = (field: string, names: readonly string[]) =>
    ({
      field,
      type: 'ordinal',
      axis: null,
      scale: { type: 'band', domain: [...names.keys()] as number[] },
    }) as const;
  const [x, y] = [along('column', columns), along('row', rows)];
  const labels = (field: string, names: readonly string[]): { values: object[] } => ({
    values: names.map((name, at) => ({ [field]: at, label: shortened(name) })),
  });
  const roomFor = (names: readonly string[]): number => 8 + Math.max(...names.map(shortened).map(widthOf));
  const isUpright = cell < 20;
  const lettering = { type: 'text', align: 'right', fontSize: Math.min(11, cell - 1) } as const;
  const figures = {
    mark: { type: 'text', fontSize: 10 },
    encoding: { x, y, text: { field: 'text' }, fill: { field: 'ink', type: 'nominal', scale: null } },
  } as const;
  return draw(`Heat map: ${title.toLowerCase()} of each pair`, {
    width,
    height,
    autosize: 'none',
    padding: {
      left: Math.max(roomFor(rows), isUpright ? 0 : 0.8 * roomFor(columns)),
      top: 52,
      right: Math.max(0, LEGEND_LENGTH - width) + 4,
      bottom: (isUpright ? 1 : 0.65) * roomFor(columns) + 6,
    },
    data: { values: cells },
    layer: [
      {
        mark: { type: 'rect', stroke: 'white', strokeWidth: 0.5 },
        encoding: {
          x,
          y,
          color: {
            field: 'value',
            type: 'quantitative',
            scale: {
              domain: [-reach, 0, reach],
              range: [NEGATIVE, '#f7f7f7', POSITIVE],
              interpolate: 'lab',
              clamp: true,
            },
            legend: {
              title,
              orient: 'top',
              gradientLength: LEGEND_LENGTH,
              gradientThickness: 8,
              tickCount: 3,
              offset: 8,
              ...formatFor([reach]),
            },
          },
        },
      },
      ...(hasFigures ? [figures] : []),
      { data: labels('row', rows), mark: { ...lettering, x: -5 }, encoding: { y, text: { field: 'label' } } },
      {
        data: labels('column', columns),
        mark: { ...lettering, y: height + 6, angle: isUpright ? 270 : 320 },
        encoding: { x, text: { field: 'label' } },
      },
    ],
  });
}
