/** The options of `fit`, checked one by one and against each other. */
import { resolve } from 'node:path';
import { INPUT_KEYS } from '../../data/input-options.js';
import { counted } from '../../data/wording.js';
import { InputError } from '../input-error.js';
import {
  checkChoice,
  checkCount,
  checkKeys,
  checkPath,
  checkSwitch,
  invalid,
  METHODS,
  SCALES,
  SOLVER_KEYS,
} from '../options.js';
import type { FitOptions } from '../types.js';

const MOST_COMPONENTS = 1000;

/** The options that name a file to write. */
export const OUTPUTS = ['save', 'report', 'certificate'] as const;

const SWITCHES = ['matrix', 'nonnegative', 'rectangular', 'shrink'] as const;
const KEYS = [
  'k',
  'scale',
  'components',
  'joint',
  'include',
  'exclude',
  'top',
  'bootstrap',
  ...OUTPUTS,
  ...SWITCHES,
  ...INPUT_KEYS,
  ...SOLVER_KEYS,
];

/** The most features of each component; of the rows and then the columns, for a rectangular matrix. */
export function checkedSizes(options: FitOptions): number[] {
  checkKeys(options ?? {}, KEYS);
  const given: unknown[] =
    Array.isArray(options?.k) && options.k.length > 0 ? Array.from(options.k) : [options?.k];
  for (const size of given) checkCount('k, the most features to use,', size);
  for (const name of SWITCHES) checkSwitch(name, options[name]);
  checkChoice('the scale', options.scale, SCALES);
  checkChoice('the kind of joint components', options.joint, ['common', 'disjoint']);
  if (options.components !== undefined) checkCount('the number of components', options.components);
  for (const name of ['include', 'exclude'] as const) {
    const list: unknown = options[name] ?? [];
    if (!Array.isArray(list) || !list.every((item) => typeof item === 'string' || typeof item === 'number')) {
      throw invalid(name, 'a list of names or column numbers', list);
    }
  }
  checkOutputs(options);
  checkCombination(options);

  const sizes = given as number[];
  const count = options.rectangular ? 2 : (options.components ?? sizes.length);
  if (sizes.length !== 1 && sizes.length !== count) {
    const needed = options.rectangular
      ? 'one for the rows and one for the columns'
      : `one for each of the ${counted(count, 'component')}`;
    throw new InputError(`-k lists ${sizes.length} sizes. Give one size for all, or ${needed}.`);
  }
  if (options.joint && count < 2) {
    throw new InputError('--joint needs at least 2 components. Add --components 2, or leave --joint out.');
  }
  if (options.joint === 'common' && (new Set(sizes).size > 1 || sizes[0] < count)) {
    throw new InputError(
      `--joint common has one support for all ${count} components. Give -k one size, of at least ${count}.`,
    );
  }
  if (count > MOST_COMPONENTS) throw invalid('the number of components', `at most ${MOST_COMPONENTS}`, count);
  checkStability(options, count);
  return Array.from({ length: count }, (_, at) => sizes[at] ?? sizes[0]);
}

function checkOutputs(options: FitOptions): void {
  const flags = new Map<string, string>();
  for (const name of OUTPUTS) {
    const path = options[name];
    checkPath(name, path);
    if (path === undefined) continue;
    const earlier = flags.get(resolve(path));
    if (earlier)
      throw new InputError(`--${earlier} and --${name} both name ${path}. Give each its own file.`);
    flags.set(resolve(path), name);
  }
}

function checkStability(
  { top, bootstrap, rectangular, matrix, method = 'exact' }: FitOptions,
  count: number,
): void {
  if (top === undefined && bootstrap === undefined) return;
  if (top !== undefined) checkCount('--top, the number of supports to list,', top);
  if (bootstrap !== undefined) checkCount('--bootstrap, the number of resamples,', bootstrap);
  const refuse = (reason: string): never => {
    throw new InputError(`${reason}. Leave out one of them.`);
  };
  const flag = top === undefined ? '--bootstrap' : '--top';
  if (rectangular) refuse(`${flag} is for a component, and --rectangular finds a pair of vectors`);
  if (count > 1) refuse(`${flag} is for one component, and -k or --components asks for ${count}`);
  if (bootstrap !== undefined && matrix)
    refuse('--bootstrap needs observations, and --matrix says that the file is a matrix');
  if (top !== undefined && METHODS.includes(method) && method !== 'exact')
    refuse(`--top proves the order of the supports, which --method ${method} cannot do`);
}

function checkCombination({
  matrix,
  scale,
  rectangular,
  joint,
  nonnegative,
  shrink,
  components = 1,
}: FitOptions): void {
  const clashes: [clashes: boolean | undefined, reason: string][] = [
    [matrix && scale !== undefined, '--scale applies to observations, and --matrix uses the matrix as it is'],
    [
      rectangular && scale !== undefined,
      '--scale applies to observations, and --rectangular uses the matrix as it is',
    ],
    [
      rectangular && (components > 1 || joint !== undefined),
      '--rectangular finds one pair of vectors, and --components or --joint asks for several',
    ],
    [
      (matrix || rectangular) && shrink,
      `--shrink needs observations, and ${matrix ? '--matrix' : '--rectangular'} says that the file is a matrix`,
    ],
    [rectangular && nonnegative, '--rectangular and --nonnegative cannot be solved together'],
    [
      joint === 'common' && nonnegative,
      '--joint common finds orthogonal components on one support, which --nonnegative rules out; --joint disjoint allows it',
    ],
  ];
  const clash = clashes.find(([isClash]) => isClash);
  if (clash) throw new InputError(`${clash[1]}. Leave out one of them.`);
}
