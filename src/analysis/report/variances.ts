/** The table of each named measure of variance. */
import { formatDirected, formatNumber, formatShare } from '../numbers.js';
import { folded, paragraph, section, table, type Markup } from './markup.js';
import type { Subject } from './subject.js';

/** The pairs grow with the square of the components. */
const MOST_PAIRED = 12;

export function varianceSection({ result: { components, totalVariance } }: Subject): Markup {
  const [first] = components;
  const percent = (share: number | null): string => (share === null ? 'none' : formatShare(share));
  if (first.rowFeatures) {
    const row = [
      formatNumber(Math.sqrt(first.variance)),
      formatNumber(first.variance),
      formatNumber(totalVariance),
      percent(first.share),
    ];
    const heads = ['Singular value', 'Its square', 'Sum of squares of the matrix', 'Share'];
    return section('variances', 'Size of the block', table(heads, [row]));
  }

  const rows = components.map((component, at) => [
    at + 1,
    formatNumber(component.variance),
    formatNumber(component.adjustedVariance),
    percent(component.share),
    percent(component.cumulativeShare),
  ]);
  const steps = components.map(({ status, adjustedVariance, bound = null }, at) => [
    at + 1,
    formatNumber(adjustedVariance),
    bound === null ? 'none' : formatDirected(bound, 'up'),
    status,
  ]);
  const pairs = components
    .slice(0, MOST_PAIRED)
    .flatMap(({ dotProducts, scoreCorrelations }, at) =>
      dotProducts.map((product, other) => [
        `${other + 1} and ${at + 1}`,
        fixed(product),
        fixed(scoreCorrelations[other]),
      ]),
    );
  return section(
    'variances',
    'Variance explained',
    table(['Component', 'Raw', 'Adjusted', 'Share', 'Cumulative'], rows),
    paragraph(
      'Raw variance is that of the score. Adjusted variance leaves out what earlier scores explain, so it adds up.',
      `Shares are of adjusted variance in the total, ${formatNumber(totalVariance)}.`,
      first.share === null && 'This matrix is zero or indefinite, so a share has no meaning.',
    ),
    first.status && table(['Step', 'Adjusted', 'Bound', 'Status'], steps),
    pairs.length > 0 &&
      folded(
        `How the ${components.length > MOST_PAIRED ? `first ${MOST_PAIRED} ` : ''}components overlap`,
        table(['Components', 'Dot product of loadings', 'Correlation of scores'], pairs),
      ),
  );
}

function fixed(value: number | null): string {
  return value === null ? 'none' : (Number(value.toFixed(4)) + 0).toFixed(4);
}
