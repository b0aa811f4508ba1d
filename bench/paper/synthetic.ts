/** Section 4.4: five methods on spiked covariance matrices, with the plots of Figures 1 and 2. */
import { fit, solve, type FitResult, type SolveResult } from '../../dist/index.js';
import { duration, type Options } from '../report.js';
import { lineChart, type Series } from './line-chart.js';
import { AREAS } from './published.js';
import { excess, percent } from './relaxed-run.js';
import { areaUnder, curveThrough, ratesOf, type Rates } from './roc.js';
import { ONE_THREAD, PageTable, type Output } from './section.js';
import { SIGNAL, spikedCovariance } from './spiked.js';

type Method = keyof typeof AREAS;

const LABELS: Readonly<Record<Method, string>> = {
  exact: 'Exact',
  relax: 'Relax and round',
  greedy: 'Greedy',
  tpm: 'Truncated power',
  sort: 'Sorting',
};

const INSTANCES = 20;
const CARDINALITIES = [10, 20, 30, 40, 50, 60, 80, 100, 120, 140];
const GAP = 1e-4;

/** There are 200 exact solves, so each gets only this share of the cap. */
const EXACT_SHARE = 1 / 40;

interface Trial extends Rates {
  readonly seconds: number;
  /** In per cent of the objective. */
  readonly gap: number;
  /** 1 for a run that the cap stopped, so that its mean is a share. */
  readonly capped: number;
}

/** One method's means over the instances, for each k. */
interface Summary {
  readonly method: Method;
  readonly means: readonly (Trial & { readonly k: number })[];
}

function trialOf(
  { bound, seconds, status }: FitResult | SolveResult,
  features: readonly number[],
  objective: number,
): Trial {
  const capped = Number(status === 'limit');
  return { ...ratesOf(features, SIGNAL), seconds, gap: excess(bound!, objective), capped };
}

async function trial(method: Method, Sigma: number[][], k: number, cap: number): Promise<Trial> {
  const settings = { ...ONE_THREAD, gap: GAP, timeLimit: method === 'exact' ? cap * EXACT_SHARE : cap };
  if (method === 'relax') {
    const result = await solve('relaxations/strong-rows', { data: { Sigma }, set: { k }, ...settings });
    const { features, objective } = result.rounded!;
    return trialOf(result, features as number[], objective);
  }
  const result = await fit(Sigma, { k, matrix: true, method, ...settings });
  const [{ features, variance }] = result.components;
  return trialOf(result, features as number[], variance);
}

function meanOf(trials: readonly Trial[]): Trial {
  const mean = (field: keyof Trial): number =>
    trials.reduce((sum, each) => sum + each[field], 0) / trials.length;
  return {
    falsePositive: mean('falsePositive'),
    truePositive: mean('truePositive'),
    seconds: mean('seconds'),
    gap: mean('gap'),
    capped: mean('capped'),
  };
}

async function figuresOf(summaries: readonly Summary[]): Promise<Record<string, string>> {
  const series = (pointsOf: (means: Summary['means']) => Series['points']): Series[] =>
    summaries.map(({ method, means }) => ({ name: LABELS[method], points: pointsOf(means) }));
  return {
    'roc.svg': await lineChart(
      series((means) => curveThrough(means).map((rates) => [rates.falsePositive, rates.truePositive])),
      { title: 'False positive rate' },
      { title: 'True positive rate' },
    ),
    'time.svg': await lineChart(
      series((means) => means.map(({ k, seconds }) => [k, seconds])),
      { title: 'k' },
      { title: 'Mean time (s)', type: 'log', format: '~g' },
    ),
    'gap.svg': await lineChart(
      series((means) => means.map(({ k, gap }) => [k, gap])),
      { title: 'k' },
      { title: 'Mean proved gap (%)' },
    ),
  };
}

export async function synthetic({ cap, only }: Options): Promise<Output> {
  const cardinalities = CARDINALITIES.filter((k) => only.test(`spiked ${k}`));
  const table = new PageTable(
    'Section 4.4',
    `Means over seeds 1 to ${INSTANCES} and k = ${cardinalities.join(', ')}. The exact method's cap is ${duration(cap * EXACT_SHARE)} here, 600 s in the paper.`,
    ['Method', 'AUC', 'Paper', 'Time', 'Proved gap', 'Runs capped'],
  );
  if (cardinalities.length === 0) return { markdown: table.markdown };

  const matrices = Array.from({ length: INSTANCES }, (_, index) => spikedCovariance(index + 1));
  const summaries: Summary[] = [];
  for (const method of Object.keys(LABELS) as Method[]) {
    // A method's first run also loads and compiles its code.
    await trial(method, matrices[0], cardinalities[0], cap);
    const means: Summary['means'][number][] = [];
    for (const k of cardinalities) {
      const trials: Trial[] = [];
      for (const matrix of matrices) trials.push(await trial(method, matrix, k, cap));
      means.push({ ...meanOf(trials), k });
    }
    summaries.push({ method, means });
    const { seconds, gap, capped } = meanOf(means);
    const area = areaUnder(curveThrough(means));
    table.add(
      LABELS[method],
      area.toFixed(4),
      AREAS[method],
      duration(seconds),
      percent(gap),
      Math.round(capped * INSTANCES * means.length),
    );
  }
  return { markdown: table.markdown, figures: await figuresOf(summaries) };
}
