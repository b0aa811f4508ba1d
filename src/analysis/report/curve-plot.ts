/** The variance of one component against k, with its bound. */
import { formatDirected, formatNumber } from '../numbers.js';
import { draw, formatFor, INK, NEGATIVE, PLOT, POSITIVE } from './chart.js';
import { curveOf, type Curve } from './curve.js';
import { absence, folded, paragraph, section, table, type Markup } from './markup.js';
import type { Subject } from './subject.js';

const HEADING = 'Variance against k';
const [FOUND, BOUND, CHOSEN] = ['Best found', 'Upper bound', 'This fit'];

export async function curveSection({ result, fitting }: Subject): Promise<Markup> {
  if (!fitting)
    return section(
      'curve',
      HEADING,
      absence('There is no curve: a block has two sizes, its rows and its columns.'),
    );
  const curve = await curveOf(fitting, result);
  const { points } = curve;
  if (points.length === 0)
    return section('curve', HEADING, absence('There is no curve: the run was stopped first.'));
  const open = points.filter(({ isClosed }) => !isClosed).length;
  const verb = points.every(({ isProved }) => isProved) ? 'proved' : 'reported';
  const rows = points.map(({ k, variance, bound, isClosed }) => [
    k,
    variance === null ? 'none' : formatNumber(variance),
    bound === null ? 'none' : formatDirected(bound, 'up'),
    isClosed ? 'closed' : 'open',
  ]);
  return section(
    'curve',
    HEADING,
    await chartOf(curve),
    paragraph(
      result.components.length > 1 &&
        'The curve is for one component on its own; the ring marks the first of this fit.',
      open === 0
        ? `Each point meets its bound, so it is ${verb} best for its k.`
        : `At ${open < points.length ? `${open} of the ${points.length} sizes` : 'every size'} the gap is open: the best variance lies somewhere from the point up to the bound. The curve has only a few seconds; spca path can search for longer.`,
      open === 0 && points.length > 2 && 'Where the curve flattens, more features add little.',
    ),
    folded('Table of the curve', table(['k', FOUND, BOUND, 'Gap'], rows)),
  );
}

function chartOf({ points, chosen }: Curve): Promise<Markup> {
  const values = points.map(({ k, variance, bound }) => ({ k, variance, bound }));
  const sizes = [chosen.k, ...points.map(({ k }) => k)];
  const domain = [Math.min(...sizes) - 0.5, Math.max(...sizes) + 0.5];
  const x = {
    field: 'k',
    type: 'quantitative',
    title: 'k, the most features',
    scale: { domain, nice: false, zero: false },
    axis: { format: 'd', tickCount: Math.min(8, domain[1] - domain[0]), grid: false },
  } as const;
  const format = formatFor(values.flatMap(({ variance, bound }) => [variance ?? 0, bound ?? 0]));
  const y = (field: string) =>
    ({ field, type: 'quantitative', title: 'Variance', axis: { tickCount: 5, ...format } }) as const;
  const scale = { domain: [FOUND, BOUND, CHOSEN], range: [POSITIVE, NEGATIVE, INK] };
  const color = (datum: string) =>
    ({ datum, scale, legend: { title: null, symbolType: 'stroke', symbolOpacity: 1 } }) as const;
  return draw('The best variance found and its upper bound, for each k', {
    ...PLOT,
    data: { values },
    layer: [
      {
        mark: { type: 'area', color: NEGATIVE, opacity: 0.15 },
        encoding: { x, y: y('variance'), y2: { field: 'bound' } },
      },
      { mark: { type: 'line', strokeWidth: 1.5 }, encoding: { x, y: y('variance'), color: color(FOUND) } },
      { mark: { type: 'circle', size: 30, opacity: 1, color: POSITIVE }, encoding: { x, y: y('variance') } },
      {
        mark: { type: 'tick', orient: 'horizontal', size: 12, thickness: 1.5, opacity: 1, color: NEGATIVE },
        encoding: { x, y: y('bound') },
      },
      {
        data: { values: [chosen] },
        layer: [
          { mark: { type: 'rule', strokeDash: [3, 3] }, encoding: { x, color: color(CHOSEN) } },
          {
            mark: { type: 'point', size: 200, color: INK, strokeWidth: 1.5, opacity: 1 },
            encoding: { x, y: y('variance') },
          },
        ],
      },
    ],
  });
}
