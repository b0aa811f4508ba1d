/** The figures of Bertsimas, Cory-Wright and Pauphilet (arXiv:2005.05195), by "name k". */

export type Seconds = number;

/** A method's seconds, or else its gap in per cent after 600 s; and its cuts or nodes. */
export type ExactRun = readonly [end: Seconds | { readonly gap: number }, steps: number];

/** A gap in per cent, and the time. */
export type GapRun = readonly [gap: number, time: Seconds];

/** The gaps of the bound and of the rounded component to the optimum, in per cent, and the time. */
export type SplitRun = readonly [relaxation: number, objective: number, time: Seconds];

export type Rows<Row> = Readonly<Record<string, Row>>;

// prettier-ignore
export const TABLE_1: Rows<readonly [alone: ExactRun, gershgorin: ExactRun, berkBertsimas: ExactRun]> = {
  'pitprops 5':     [[0.3, 1176],            [0.06, 8],              [1.49, 22]],
  'pitprops 10':    [[0.14, 387],            [0.02, 21],             [0.02, 14]],
  'wine 5':         [[0.57, 1646],           [0.02, 11],             [0.04, 34]],
  'wine 10':        [[0.17, 311],            [0.03, 58],             [0.02, 12]],
  'miniboone 5':    [[0.01, 11],             [0.01, 3],              [0.04, 2]],
  'miniboone 10':   [[0.01, 16],             [0.02, 3],              [0.04, 2]],
  'miniboone 20':   [[0.03, 26],             [0.01, 3],              [1.3, 5480]],
  'communities 5':  [[{ gap: 2.87 }, 25483], [0.2, 3],               [0.57, 101]],
  'communities 10': [[{ gap: 13.3 }, 36251], [0.34, 39],             [0.94, 1298]],
  'communities 20': [[{ gap: 39.6 }, 24632], [{ gap: 12.1 }, 37383], [{ gap: 9.97 }, 669500]],
  'arrhythmia 5':   [[{ gap: 18.1 }, 20722], [6.07, 1233],           [4.17, 1469]],
  'arrhythmia 10':  [[{ gap: 32.6 }, 19314], [{ gap: 2.92 }, 6977],  [{ gap: 0.83 }, 471680]],
  'arrhythmia 20':  [[{ gap: 74.4 }, 12374], [{ gap: 24.3 }, 19662], [{ gap: 18.45 }, 311400]],
  'micromass 5':    [[{ gap: 1.29 }, 3099],  [163.6, 6],             [24.31, 1096]],
  'micromass 10':   [[{ gap: 10.6 }, 3369],  [241.86, 121],          [362.4, 36690]],
  'micromass 20':   [[{ gap: 35.9 }, 2839],  [{ gap: 35.9 }, 2115],  [{ gap: 10.34 }, 31990]],
};

// prettier-ignore
export const TABLE_2: Rows<readonly [boolean: SplitRun, factor: SplitRun]> = {
  'pitprops 5':   [[23.8, 0, 0.02],      [23.8, 16.1, 0.46]],
  'pitprops 10':  [[1.1, 0.3, 0.03],     [1.1, 1.33, 0.46]],
  'wine 5':       [[36.8, 0, 0.02],      [36.8, 40.4, 0.433]],
  'wine 10':      [[2.43, 0.26, 0.03],   [2.43, 15, 0.463]],
  'miniboone 5':  [[781.3, 235.6, 7.37], [781.2, 34.7, 1191]],
  'miniboone 10': [[340.6, 117.6, 7.5],  [340.6, 44.9, 1102.6]],
  'miniboone 20': [[120.3, 38.08, 6.25], [120.3, 31.9, 1140.2]],
};

// prettier-ignore
export const TABLE_3: Rows<readonly [strong: SplitRun, factorStrong: SplitRun]> = {
  'pitprops 5':   [[0.71, 0, 0.17], [1.53, 0, 0.55]],
  'pitprops 10':  [[0.12, 0, 0.27], [1.1, 0, 3.27]],
  'wine 5':       [[1.56, 0, 0.24], [2.98, 15.03, 0.95]],
  'wine 10':      [[0.4, 0, 0.22],  [2.04, 0, 1.15]],
  'miniboone 5':  [[0, 0, 163.3],   [0, 0.01, 500.7]],
  'miniboone 10': [[0, 0, 148.5],   [0, 0.02, 489.9]],
  'miniboone 20': [[0, 0, 194.5],   [0, 0, 776.3]],
};

// prettier-ignore
export const TABLE_4: Rows<readonly [minors: GapRun, twentyCuts: GapRun]> = {
  'pitprops 5':     [[1.51, 0.02],  [0.72, 0.36]],
  'pitprops 10':    [[5.29, 0.02],  [1.12, 0.36]],
  'wine 5':         [[2.22, 0.02],  [1.59, 0.38]],
  'wine 10':        [[3.81, 0.02],  [1.5, 0.37]],
  'miniboone 5':    [[0, 0.11],     [0, 0.11]],
  'miniboone 10':   [[0, 0.12],     [0, 0.12]],
  'miniboone 20':   [[0, 0.39],     [0, 0.39]],
  'communities 5':  [[0.07, 0.67],  [0.07, 14.8]],
  'communities 10': [[0.66, 0.68],  [0.66, 14.4]],
  'communities 20': [[3.32, 1.84],  [2.23, 33.5]],
  'arrhythmia 5':   [[3.37, 27.2],  [1.39, 203.6]],
  'arrhythmia 10':  [[3.01, 25.6],  [1.33, 184]],
  'arrhythmia 20':  [[8.87, 21.8],  [4.48, 426.8]],
  'micromass 5':    [[0.04, 239.4], [0.01, 4639]],
  'micromass 10':   [[0.63, 232.6], [0.32, 6392]],
  'micromass 20':   [[13.1, 983.5], [5.88, 16350]],
};

/** The rows for Arcene, by its number of columns and then by k. */
// prettier-ignore
export const TABLE_5: Readonly<Record<number, Readonly<Record<number, GapRun>> | undefined>> = {
  6000: { 5: [0.01, 3333], 10: [0.06, 3616], 20: [0.14, 3198] },
  7000: { 5: [0.03, 4160], 10: [0.05, 4594], 20: [0.25, 4730] },
  8000: { 5: [0.02, 6895], 10: [0.17, 8479], 20: [0.21, 6335] },
};

/** The areas under the curves of Figure 1. */
export const AREAS = { exact: 0.7483, relax: 0.7593, greedy: 0.7561, tpm: 0.7482, sort: 0.7028 } as const;

/** The paper's p, which counts constant features. */
export const SIZES: Rows<number> = {
  pitprops: 13,
  wine: 13,
  miniboone: 50,
  communities: 101,
  arrhythmia: 274,
  micromass: 1300,
};

export function publishedTime(seconds: Seconds): string {
  return `${seconds < 100 ? seconds.toPrecision(seconds < 0.1 ? 1 : seconds < 1 ? 2 : 3) : Math.round(seconds)} s`;
}

export function publishedExactRun([end, steps]: ExactRun): string {
  return `${steps}, ${typeof end === 'number' ? publishedTime(end) : `gap ${end.gap}%`}`;
}
