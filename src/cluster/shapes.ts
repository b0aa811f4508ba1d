/**
 * The shapes of what arrives. Those of subtrees are checked most closely, because the kernels index memory with them,
 * and a report with nothing in it would read as "closed".
 */
import type { BriefOf, Trade } from '../analysis/jobs/trades.js';
import { isRecord } from '../analysis/options.js';

type Check = (value: unknown) => boolean;

const isSwitch: Check = (value) => typeof value === 'boolean';
const isNumber: Check = (value) => typeof value === 'number' && !Number.isNaN(value);
const isAmount: Check = (value) => typeof value === 'number' && value >= 0;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const recordOf =
  (fields: Record<string, Check>): Check =>
  (value) =>
    isRecord(value) && Object.entries(fields).every(([name, check]) => check(value[name]));

function subtreeShapes(size: number): Shapes {
  const isFeature: Check = (value) => Number.isInteger(value) && isAmount(value) && (value as number) < size;
  const isNode: Check = (node) =>
    isRecord(node) &&
    node.features instanceof Int32Array &&
    node.weights instanceof Float32Array &&
    node.features.length <= size &&
    node.weights.length === node.features.length &&
    node.features.every((feature) => feature >= 0 && feature < size) &&
    Number.isInteger(node.picks) &&
    isSwitch(node.clipped);
  const isOpen = recordOf({ included: listOf(isFeature), nodes: listOf(isNode) });
  return {
    isJob: recordOf({ open: isOpen, threshold: isNumber, budget: isAmount, recording: isSwitch }),
    isReport: recordOf({
      open: optional(isOpen),
      reached: optional(listOf(isFeature)),
      reliesOnSigns: isSwitch,
      nodes: isAmount,
      work: isAmount,
      steps: optional(listOf((step) => Array.isArray(step) && typeof step[0] === 'string')),
    }),
  };
}

export interface Shapes {
  readonly isJob: Check;
  readonly isReport: Check;
}

const isFinding = recordOf({ support: listOf(isAmount), heldOut: optional(isNumber) });
const isSample = recordOf({ index: isAmount, count: isAmount });

const SHAPES: { [Kind in Trade]: (brief: BriefOf<Kind>) => Shapes } = {
  subtree: ({ matrix }) => subtreeShapes(matrix.size),
  size: ({ ks }) => ({
    isJob: recordOf({ k: (k) => ks.includes(k as number) }),
    isReport: listOf(recordOf({ nodes: isAmount, components: listOf(isRecord), notes: Array.isArray })),
  }),
  resampling: () => ({ isJob: listOf(isSample), isReport: listOf(listOf(isFinding)) }),
};

export function shapesOf<Kind extends Trade>(kind: Kind, brief: BriefOf<Kind>): Shapes {
  return SHAPES[kind](brief);
}
