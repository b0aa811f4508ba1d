/** Where the rows lie on the first two components, or along the only one. */
import { counted } from '../../data/wording.js';
import { scoresOf } from '../scores/scores.js';
import { draw, formatFor, PLOT, POSITIVE } from './chart.js';
import { absence, paragraph, section, type Markup } from './markup.js';
import type { Subject } from './subject.js';

/** Beyond this the rows are counted in cells. That bounds the page's size and, unlike a sample, loses no outlier. */
const MOST_POINTS = 1500;
const MOST_BINS = 40;

export async function scoreSection({ result, table }: Subject): Promise<Markup> {
  const { scaling, components } = result;
  if (scaling.scale === 'matrix') {
    const reason = components[0].rowFeatures
      ? 'There is no score plot: the matrix is used as it is, and its rows are not taken as observations.'
      : 'There is no score plot: a score belongs to an observation, and a covariance or correlation matrix holds none.';
    return section('scores', 'Scores', absence(reason));
  }
  const scores = scoresOf({ scaling, components: components.slice(0, 2) }, table);
  const values = scores.map(([first, second = 0]) => ({ first, second }));
  const prepared = scaling.scale === 'correlation' ? 'standardised' : 'centred';
  const meaning = `A row's score is the sum of its ${prepared} features, each times its loading.`;
  const rows = counted(scores.length, 'row');
  const position = (field: 'first' | 'second', title: string) =>
    ({
      field,
      type: 'quantitative',
      title,
      axis: { tickCount: 6, labelOverlap: true, ...formatFor(values.map((value) => value[field])) },
    }) as const;

  if (components.length === 1) {
    const maxbins = Math.min(MOST_BINS, Math.max(8, Math.ceil(2 * Math.sqrt(scores.length))));
    const chart = await draw('Histogram of the scores', {
      ...PLOT,
      data: { values },
      mark: { type: 'bar', color: POSITIVE },
      encoding: {
        x: { ...position('first', 'Score'), bin: { maxbins } },
        y: { aggregate: 'count', title: 'Rows', axis: { tickCount: 5, tickMinStep: 1, format: ',d' } },
      },
    });
    return section('scores', 'Scores', chart, paragraph(meaning, `The bars count all ${rows}.`));
  }

  const [x, y] = [position('first', 'Score on component 1'), position('second', 'Score on component 2')];
  const isDense = scores.length > MOST_POINTS;
  const chart = await draw('Scores on the first two components', {
    ...PLOT,
    data: { values },
    mark: isDense ? 'rect' : { type: 'circle', color: POSITIVE, size: 24, opacity: 0.6 },
    encoding: isDense
      ? {
          x: { ...x, bin: { maxbins: MOST_BINS } },
          y: { ...y, bin: { maxbins: MOST_BINS } },
          color: {
            aggregate: 'count',
            scale: { type: 'log', range: ['#c6dbef', '#08306b'] },
            legend: { title: 'Rows in a cell', gradientThickness: 8, format: ',d' },
          },
        }
      : { x, y },
  });
  const reading = isDense ? `The cells count all ${rows}.` : `Each point is one of the ${rows}.`;
  return section('scores', 'Scores', chart, paragraph(meaning, reading));
}
