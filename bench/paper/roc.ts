/** How well chosen features recover the support of a signal. */

export interface Rates {
  readonly falsePositive: number;
  readonly truePositive: number;
}

/** The features count from 1, as in a result. */
export function ratesOf(features: readonly number[], signal: readonly number[]): Rates {
  const positives = signal.filter((entry) => entry !== 0).length;
  const hits = features.filter((feature) => signal[feature - 1] !== 0).length;
  return {
    falsePositive: (features.length - hits) / (signal.length - positives),
    truePositive: hits / positives,
  };
}

/** The points from left to right, between those for choosing nothing and choosing everything. */
export function curveThrough(points: readonly Rates[]): Rates[] {
  return [{ falsePositive: 0, truePositive: 0 }, ...points, { falsePositive: 1, truePositive: 1 }].sort(
    (left, right) => left.falsePositive - right.falsePositive || left.truePositive - right.truePositive,
  );
}

/** By the trapezoid rule. */
export function areaUnder(curve: readonly Rates[]): number {
  return curve.slice(1).reduce((area, right, index) => {
    const left = curve[index];
    return area + ((right.falsePositive - left.falsePositive) * (left.truePositive + right.truePositive)) / 2;
  }, 0);
}
