/** What was found and how much it explains, in plain words. */
import { counted } from '../../data/wording.js';
import { formatNumber, formatShare } from '../numbers.js';
import type { Component } from '../types.js';
import { html, named, paragraph, section, type Content, type Markup } from './markup.js';
import { heaviestFirst, nameOf, type Subject } from './subject.js';

const MOST_NAMED = 8;
const MOST_DESCRIBED = 6;

export function headlineOf({ result: { components, status }, fitting }: Subject): string {
  const [first] = components;
  if (!first)
    return status === 'infeasible' ? 'No component meets the constraints' : 'No component was found';
  const share = components.at(-1)!.cumulativeShare;
  const isSingle = components.length === 1;
  const whole = fitting ? 'the variance' : 'the sum of squares';
  const explained =
    share === null ? '' : ` ${isSingle ? 'explains' : 'explain'} ${formatShare(share)} of ${whole}`;
  if (!fitting)
    return `A component on ${counted(first.rowFeatures!.length, 'row')} and ${counted(first.features.length, 'column')}${explained}`;
  const used = new Set(components.flatMap(({ features }): unknown[] => features)).size;
  const agent = isSingle ? 'A component' : `${components.length} components`;
  return `${agent} on ${used} of ${counted(fitting.sigma.matrix.size, 'feature')}${explained}`;
}

/** The data, and what was asked of it. */
export function questionOf({ result, table, sizes, fitting }: Subject): string {
  if (!fitting)
    return `a ${table.rows} × ${table.columns} matrix, with at most ${counted(sizes[0], 'row')} and ${counted(sizes[1], 'column')}`;
  const { scale } = result.scaling;
  const features = counted(fitting.sigma.matrix.size, 'feature');
  const data =
    scale === 'matrix'
      ? `a matrix of ${features}`
      : `${table.rows} rows of ${features}, on the ${scale} scale`;
  return `${data}, with k = ${new Set(sizes).size === 1 ? sizes[0] : sizes.join(', ')}`;
}

export function findingsSection({ result, options: { joint } }: Subject): Markup {
  const { components, objective, totalVariance, status, conflict } = result;
  const [first] = components;
  const say = (...contents: Content[]): Markup => section('findings', 'What was found', contents);
  if (!first) {
    if (status !== 'infeasible')
      return say(
        paragraph('The search stopped before it had an answer. Allow it more time with --time-limit.'),
      );
    return say(
      paragraph(
        'The demands of this fit cannot all hold. Change k or the number of components, or include or exclude fewer features.',
        conflict && conflict.length > 0 && `These constraints conflict: ${conflict.join(', ')}.`,
      ),
    );
  }
  if (first.rowFeatures) {
    const rows = listed({ features: first.rowFeatures, loadings: first.rowLoadings! }, 'row');
    return say(
      html`<p>The chosen rows are ${rows}. The chosen columns are ${listed(first)}.</p>`,
      paragraph(`The largest singular value of that block is ${formatNumber(objective!)}.`),
    );
  }
  const total = `out of ${formatNumber(totalVariance)} for all the features together`;
  if (components.length === 1) {
    return say(
      html`<p>
        The component ${first.features.length > 1 ? 'is a weighted sum of' : 'uses only'} ${listed(first)}.
      </p>`,
      paragraph(`Its score has a variance of ${formatNumber(first.variance)}, ${total}.`),
    );
  }
  const adjusted = components.reduce((sum, { adjustedVariance }) => sum + adjustedVariance, 0);
  const described = joint === 'common' ? [] : components.slice(0, MOST_DESCRIBED);
  return say(
    joint === 'common' &&
      html`<p>
        All ${components.length} components draw on one set of features. The first uses ${listed(first)}.
      </p>`,
    described.map((component, at) => html`<p>Component ${at + 1} uses ${listed(component)}.</p>`),
    paragraph(
      joint === 'disjoint' && 'No two components share a feature.',
      `Counting what their scores share only once, the ${components.length} components have a variance of ${formatNumber(adjusted)}, ${total}.`,
    ),
  );
}

function listed({ features, loadings }: Pick<Component, 'features' | 'loadings'>, noun?: string): Content {
  const order = heaviestFirst(loadings);
  const names = order.slice(0, MOST_NAMED).map((at) => named(nameOf(features[at], noun)));
  return joined(order.length > MOST_NAMED ? [...names, `${order.length - MOST_NAMED} more`] : names);
}

/** `a, b and c`. */
export function joined(items: readonly Content[]): Content {
  return items.map((item, at) => [at === 0 ? '' : at === items.length - 1 ? ' and ' : ', ', item]);
}
