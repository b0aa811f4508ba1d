/** What `--top` and `--bootstrap` add: whether the chosen features stand alone. */
import { counted } from '../../data/wording.js';
import { formatNumber, formatShare } from '../numbers.js';
import { joined } from './findings.js';
import { named, paragraph, section, table, type Content } from './markup.js';
import { nameOf, type Feature, type Subject } from './subject.js';

/** Beside the fit's own features, the table of frequencies lists at most this many. */
const MOST_RIVALS = 10;

export function topSection({ result: { top = [] } }: Subject): Content {
  if (top.length === 0) return false;
  const list = (features: readonly Feature[]): Content => joined(features.map((each) => named(nameOf(each))));
  const rows = top.map(({ added, dropped, variance, status }, at) => [
    at === 0
      ? 'The first'
      : [
          added.length > 0 && ['With ', list(added), '. '],
          dropped.length > 0 && ['Without ', list(dropped), '.'],
        ],
    formatNumber(variance),
    status,
  ]);
  return section(
    'top',
    'The best sets of features',
    table(['Features', 'Variance', 'Status'], rows),
    paragraph(
      'Each is told by its changes from the first. Where the variances are close, the data hardly prefers one.',
    ),
  );
}

export function frequencySection({ result: { frequencies, resamples, components } }: Subject): Content {
  if (!frequencies || !resamples) return false;
  const own = new Set<Feature>(components[0].features);
  const shares = new Map(frequencies.map(({ feature, frequency }) => [feature, frequency]));
  const rivals = [...shares.keys()].filter((feature) => !own.has(feature));
  const rows = [...own, ...rivals.slice(0, MOST_RIVALS)]
    .map((feature) => ({ feature, share: shares.get(feature) ?? 0 }))
    .sort((left, right) => right.share - left.share)
    .map(({ feature, share }) => [
      named(nameOf(feature)),
      formatShare(share),
      own.has(feature) ? 'yes' : 'no',
    ]);
  return section(
    'frequencies',
    'How often each feature is chosen',
    table(['Feature', 'Chosen in', 'In this fit'], rows),
    paragraph(
      `The shares are of ${counted(resamples, 'resample')} of the rows (a bootstrap).`,
      rivals.length > MOST_RIVALS && `${rivals.length - MOST_RIVALS} rarer choices are not listed.`,
    ),
  );
}
