/** Each component's loadings, beside its features' correlations with its score. */
import type { TopLevelSpec } from 'vega-lite';
import { counted } from '../../data/wording.js';
import { formatLoading } from '../numbers.js';
import type { Component } from '../types.js';
import { brief, draw, FAINT, LABEL_WIDTH, NEGATIVE, POSITIVE, shortened } from './chart.js';
import { folded, html, named, paragraph, section, table, type Markup } from './markup.js';
import { heaviestFirst, nameOf, type Subject } from './subject.js';

const MOST_BARS = 25;
const MOST_CHARTS = 12;
const PANEL_WIDTH = 116;
const SPACING = 8;
const ROW_HEIGHT = 20;

type Layer = Extract<TopLevelSpec, { layer: unknown }>['layer'][number];
type Vector = Pick<Component, 'features' | 'loadings'> & Partial<Pick<Component, 'correlations'>>;

interface Bar {
  readonly name: string;
  readonly loading: number;
  readonly correlation: number | null;
}

export async function loadingsSection({ result: { components } }: Subject): Promise<Markup> {
  const [first] = components;
  if (first.rowFeatures) {
    return section(
      'loadings',
      'Loadings',
      await figureOf({ features: first.rowFeatures, loadings: first.rowLoadings! }, 'Rows', 'row'),
      await figureOf(first, 'Columns', 'column'),
      paragraph('The loadings are the two singular vectors of the chosen block, each of unit length.'),
    );
  }
  const figures: Markup[] = [];
  for (const [at, component] of components.entries()) {
    const heading = components.length > 1 ? `Component ${at + 1}` : undefined;
    figures.push(await figureOf(component, heading, 'column', at < MOST_CHARTS));
  }
  return section(
    'loadings',
    'Loadings',
    figures,
    paragraph(
      "A loading is the feature's weight in the score, and the squares of the weights add up to 1.",
      'The correlation says how closely the feature, on its own, follows that score.',
      components.length > MOST_CHARTS && `Only the first ${MOST_CHARTS} components are drawn.`,
    ),
  );
}

async function figureOf(
  { features, loadings, correlations = [] }: Vector,
  heading: string | undefined,
  noun: string,
  isDrawn = true,
): Promise<Markup> {
  const bars = heaviestFirst(loadings).map((at) => ({
    name: nameOf(features[at], noun),
    loading: loadings[at],
    correlation: correlations[at] ?? null,
  }));
  const width = bars.some(({ correlation }) => correlation !== null) ? 3 : 2;
  const rows = bars.map(({ name, loading, correlation }) =>
    [named(name), formatLoading(loading), correlation?.toFixed(4) ?? ''].slice(0, width),
  );
  const heads = ['Name', 'Loading', 'Correlation with score'].slice(0, width);
  const isCut = isDrawn && bars.length > MOST_BARS;
  return html`<figure>
    ${heading && html`<h3>${heading}</h3>`}
    ${isDrawn && (await chartOf(bars.slice(0, MOST_BARS), width === 3))}
    ${isCut && paragraph(`These are the ${MOST_BARS} largest of ${bars.length} loadings.`)}
    ${folded(`Table of ${counted(bars.length, 'loading')}, with whole names`, table(heads, rows))}
  </figure>`;
}

function chartOf(bars: readonly Bar[], hasCorrelations: boolean): Promise<Markup> {
  const y = {
    field: 'place',
    type: 'ordinal',
    axis: null,
    scale: { type: 'band', paddingInner: 0.25 },
  } as const;
  const panel = (
    column: number,
    title: string,
    values: readonly (number | null)[],
    reach: number,
  ): Layer[] => {
    const left = column * (PANEL_WIDTH + SPACING);
    const middle = left + PANEL_WIDTH / 2;
    const scale = { domain: [-reach, reach], range: [left, left + PANEL_WIDTH], nice: false };
    const x = { field: 'value', type: 'quantitative', axis: null, scale } as const;
    const rows = values.map((value, place) => ({
      place,
      value: value ?? 0,
      text: value === null ? 'none' : brief(value),
    }));
    const side = (isNegative: boolean): Layer[] => {
      const data = { values: rows.filter(({ value }) => value < 0 === isNegative) };
      return [
        { data, mark: { type: 'bar', color: isNegative ? NEGATIVE : POSITIVE }, encoding: { x, y } },
        {
          data,
          // Each figure stands across the zero line from its bar, where there is always room.
          mark: { type: 'text', x: middle + (isNegative ? 4 : -4), align: isNegative ? 'left' : 'right' },
          encoding: { y, text: { field: 'text' } },
        },
      ];
    };
    const once = { data: { values: [{}] }, encoding: {} };
    return [
      { ...once, mark: { type: 'text', text: title, x: middle, y: -10 } },
      { ...once, mark: { type: 'rule', x: middle, color: FAINT } },
      ...side(false),
      ...side(true),
    ];
  };
  const loadings = bars.map(({ loading }) => loading);
  const correlations = bars.map(({ correlation }) => correlation);
  return draw(`Bar chart of the loadings${hasCorrelations ? ' and the correlations with the score' : ''}`, {
    width: 2 * PANEL_WIDTH + SPACING,
    height: ROW_HEIGHT * bars.length,
    autosize: 'none',
    padding: { left: LABEL_WIDTH + SPACING, top: 20, right: 8 },
    resolve: { scale: { x: 'independent' } },
    layer: [
      {
        data: { values: bars.map(({ name }, place) => ({ place, label: shortened(name) })) },
        mark: { type: 'text', x: -SPACING, align: 'right' },
        encoding: { y, text: { field: 'label' } },
      },
      ...panel(0, 'Loading', loadings, Math.abs(loadings[0]) || 1),
      ...(hasCorrelations ? panel(1, 'Correlation with score', correlations, 1) : []),
    ],
  });
}
