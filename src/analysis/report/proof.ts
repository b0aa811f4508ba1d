/** What exactly is proved of a result and what is not, in plain words. */
import { counted } from '../../data/wording.js';
import { formatDirected, formatGap, formatNumber } from '../numbers.js';
import { DEFAULT_GAP } from '../options.js';
import type { FitResult } from '../types.js';
import { joined } from './findings.js';
import { html, named, paragraph, section, type Content, type Markup } from './markup.js';
import { nameOf, type Subject } from './subject.js';

const MOST_NAMED = 12;

export interface Verdict {
  readonly words: string;
  readonly isProved: boolean;
}

export function verdictOf({ status, gap, boundKind, components }: FitResult): Verdict {
  const open = (words: string): Verdict => ({ words, isProved: false });
  const isProved = boundKind === 'proved';
  if (status === 'infeasible') return open(isProved ? 'Infeasible' : 'Reported infeasible');
  if (status === 'optimal')
    return isProved
      ? { words: `Proved ${standingOf(gap ?? 0)}`, isProved }
      : open('Reported best, not proved');
  if (isProved && components.length > 0 && components.every((component) => component.status === 'optimal'))
    return open('Each step proved, but not the set');
  return open(status === 'limit' ? 'Stopped early, not proved best' : 'Not proved best');
}

/** A wide `--gap` also ends as optimal, which must not read as "best". */
function standingOf(gap: number): string {
  return gap <= DEFAULT_GAP ? 'best' : `within ${percentage(gap)} of the best`;
}

export function proofSection(subject: Subject): Markup {
  const { result } = subject;
  const { components, shrinkage } = result;
  if (components.length === 0) {
    const verdict =
      result.status !== 'infeasible'
        ? 'It is not known whether an answer exists.'
        : result.boundKind === 'proved'
          ? 'No answer exists.'
          : 'The solver reports that no answer exists, and spca has not checked that.';
    return section('proof', 'What is proved', paragraph(verdict), constraintsOf(subject));
  }
  return section(
    'proof',
    'What is proved',
    components[0].status ? claimOfSteps(result) : claimOfWhole(subject),
    constraintsOf(subject),
    shrinkage !== undefined &&
      paragraph(
        `The matrix was first shrunk towards a multiple of the identity, with weight ${formatNumber(shrinkage, 3)} (Ledoit-Wolf).`,
        'Every variance, correlation and bound here is for the shrunk matrix.',
      ),
    paragraph('A bound is about this data alone. Another sample may choose other features.'),
  );
}

function claimOfWhole(subject: Subject): Markup {
  const { status, bound, gap, objective, boundKind, backend } = subject.result;
  if (bound === null)
    return paragraph(causeOf(subject.result), 'There is no bound, so a better answer may exist.');
  const claim = `${rivalsOf(subject)} above ${formatDirected(bound, 'up')}.`;
  const distance = gap === null ? '' : `, at most ${percentage(gap)} below that bound`;
  return paragraph(
    boundKind === 'proved'
      ? `It is proved, rounding error included, that ${claim}`
      : `The solver (${backend}) reports that ${claim} spca has not checked that bound, so it is not a proof.`,
    `This answer reaches ${formatNumber(objective!)}${distance}.`,
    status !== 'optimal' && `${causeOf(subject.result)} A better answer may exist, up to the bound.`,
  );
}

/** The answers that the bound covers, and the figure that it bounds. */
function rivalsOf({ options: { joint }, sizes, fitting }: Subject): string {
  if (!fitting)
    return `no block of at most ${counted(sizes[0], 'row')} and ${counted(sizes[1], 'column')} has a singular value`;
  if (!joint) return `no component of at most ${counted(sizes[0], 'feature')} has a variance`;
  const supports =
    joint === 'common'
      ? `orthogonal components on one set of at most ${counted(sizes[0], 'feature')}`
      : 'components of these sizes that share no feature';
  return `no ${sizes.length} ${supports} have a sum of raw variances`;
}

function claimOfSteps(result: FitResult): Content {
  const { components, boundKind, backend } = result;
  const open = components.flatMap(({ status }, at) => (status === 'optimal' ? [] : [at + 1]));
  const verb = boundKind === 'proved' ? 'proved' : 'reported';
  const widest = Math.max(...components.map(({ gap }) => gap ?? Infinity));
  const within = Number.isFinite(widest) ? `, to within ${percentage(widest)}` : '';
  const which =
    open.length === components.length
      ? 'No step is'
      : `${open.length > 1 ? 'Steps' : 'Step'} ${open.join(', ')} ${open.length > 1 ? 'are' : 'is'} not`;
  return [
    paragraph(
      'The components were found one at a time, each on what the earlier scores leave unexplained (deflation).',
      open.length === 0
        ? `Each is ${verb} to add the most variance to those before it${within}.`
        : `${which} ${verb} best. ${causeOf(result)} The table of steps gives each bound.`,
      verb === 'reported' && `The solver (${backend}) reports these bounds, and spca has not checked them.`,
    ),
    paragraph(
      'The set as a whole is not proved best: components chosen together (--joint) may explain more.',
    ),
  ];
}

/** Why a gap is open. */
function causeOf({ status, method }: FitResult): string {
  if (status === 'limit')
    return 'The search was stopped early, by the time limit, an interrupt or another limit.';
  if (method === 'exact') return 'The search is complete, and only rounding error keeps the gap open.';
  const source = method === 'relax' ? 'rounding a relaxation' : `the ${method} heuristic`;
  return `The answer comes from ${source}; --method exact searches for the best.`;
}

function constraintsOf({ options: { nonnegative, include = [], exclude = [] }, result }: Subject): Content {
  const list = (features: readonly (string | number)[]): Content => {
    const names = features.slice(0, MOST_NAMED).map((feature) => named(nameOf(feature)));
    return joined(features.length > MOST_NAMED ? [...names, `${features.length - MOST_NAMED} more`] : names);
  };
  const demands = [
    nonnegative && 'no loading is negative',
    include.length > 0 && [list(include), ' must be used'],
    exclude.length > 0 && [list(exclude), ' must not be used'],
  ].filter(Boolean);
  if (demands.length === 0) return false;
  return html`<p>
    Every claim here is under this fit's constraints:
    ${demands.map((demand, at) => [at > 0 && '; ', demand])}.
    ${result.components.length > 0 && 'Without them, another answer may do better.'}
  </p>`;
}

/** A gap, rounded up, and always as a percentage: the page has no flag to match. */
function percentage(gap: number): string {
  return gap >= 1e-4
    ? formatGap(gap)
    : gap <= DEFAULT_GAP
      ? '0.0001%'
      : `${formatDirected(100 * gap, 'up', 2)}%`;
}
