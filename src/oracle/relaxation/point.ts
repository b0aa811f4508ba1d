import type { Conditions } from './conditions.js';

/** A feasible point and its value ⟨Σ, X⟩. X is listed by the non-zeros of its lower triangle. */
export interface ValuedPoint {
  readonly z: Float64Array;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly value: number;
}

/** X = x x', with z marking the support. It is feasible for a unit vector with at most k non-zeros. */
export function outerProduct(
  size: number,
  support: Int32Array,
  loadings: Float64Array,
  value: number,
): ValuedPoint {
  const count = (support.length * (support.length + 1)) / 2;
  const point = emptyPoint(size, count, value);
  for (let i = 0, at = 0; i < support.length; i++) {
    point.z[support[i]] = 1;
    for (let j = 0; j <= i; j++, at++) {
      point.rows[at] = support[i];
      point.columns[at] = support[j];
      point.values[at] = loadings[i] * loadings[j];
    }
  }
  return point;
}

function emptyPoint(size: number, count: number, value: number): ValuedPoint {
  const [rows, columns] = [new Int32Array(count), new Int32Array(count)];
  return { z: new Float64Array(size), rows, columns, values: new Float64Array(count), value };
}

/** What makes an iterate feasible: its diagonal is divided by `trace`, and the rest multiplied by `stretch`. */
export interface Repair {
  readonly trace: number;
  readonly stretch: number;
  readonly value: number;
}

/** Entries off the diagonal have the sign of Σ and only add, so they stretch until some constraint stops them. */
export function repairOf(conditions: Conditions): Repair {
  const { graph, cardinality, diagonal, spreads, activeEdges, activeCount, magnitudes } = conditions;
  let norm = 0;
  let gain = 0;
  for (let at = 0; at < activeCount; at++) {
    norm += 2 * magnitudes[at];
    gain += 2 * magnitudes[at] * Math.abs(graph.entries[activeEdges[at]]);
  }

  // Now z_i = y_i / trace + stretch² × trace × q_i.
  const trace = diagonal.reduce((sum, entry) => sum + entry);
  let room = (cardinality - 1) / spreads.reduce((sum, spread) => sum + spread);
  let variance = 0;
  for (let i = 0; i < diagonal.length; i++) {
    if (spreads[i] > 0) room = Math.min(room, (1 - diagonal[i] / trace) / spreads[i]);
    variance += graph.diagonal[i] * (diagonal[i] / trace);
  }
  const stretch = Number.isFinite(room) ? Math.min((cardinality - 1) / norm, Math.sqrt(room / trace)) : 0;
  return { trace, stretch, value: variance + stretch * gain };
}

/** The repaired iterate, among `size` features. */
export function repairedPoint(size: number, conditions: Conditions): ValuedPoint {
  const { graph, diagonal, spreads, activeEdges, magnitudes } = conditions;
  const { features, rows, columns, entries } = graph;
  const { trace, stretch, value } = repairOf(conditions);
  const edgeCount = stretch > 0 ? conditions.activeCount : 0;
  const point = emptyPoint(size, edgeCount + features.length, value);
  features.forEach((feature, i) => {
    point.rows[i] = point.columns[i] = feature;
    point.values[i] = diagonal[i] / trace;
    point.z[feature] = Math.min(1, point.values[i] + stretch * stretch * trace * spreads[i]);
  });
  for (let at = 0; at < edgeCount; at++) {
    const edge = activeEdges[at];
    point.rows[features.length + at] = features[rows[edge]];
    point.columns[features.length + at] = features[columns[edge]];
    point.values[features.length + at] = Math.sign(entries[edge]) * stretch * magnitudes[at];
  }
  return point;
}
