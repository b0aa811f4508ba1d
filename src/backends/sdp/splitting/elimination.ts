/**
 * An order of elimination with little fill, by multiple minimum degree: each round takes nodes of nearly the least
 * degree, no two of them neighbours, and then rebuilds the list of each of their neighbours once. A node that is
 * joined to all the others therefore costs one pass a round, not one for each pivot.
 */
import type { Pattern } from './sparse.js';

/** Row t of the pattern holds the later neighbours of node order[t], earliest first: a column of the factor. */
export interface Elimination extends Pattern {
  readonly order: Int32Array;
}

/** A round takes degrees up to this multiple of the least, plus 2. */
const DEGREE_SLACK = 1.2;

/** `graph` lists the neighbours of each node, and is used up. Returns nothing once the deadline has passed. */
export function eliminate(graph: number[][], deadline: number): Elimination | undefined {
  const order: number[] = [];
  const places = new Int32Array(graph.length).fill(-1);
  const seen = new Float64Array(graph.length);
  let stamp = 0;

  /** The neighbours of a node once the pivots are gone: each pivot hands on its own. */
  function joined(node: number): number[] {
    const neighbours: number[] = [];
    const meet = (other: number): void => {
      if (seen[other] !== stamp) neighbours.push(other);
      seen[other] = stamp;
    };
    seen[node] = ++stamp;
    for (const other of graph[node]) {
      if (places[other] < 0) meet(other);
      else for (const next of graph[other]) meet(next);
      if (neighbours.length === graph.length - order.length - 1) break;
    }
    return neighbours;
  }

  let remaining = graph.map((_, node) => node);
  while (remaining.length > 0) {
    const least = remaining.reduce((degree, node) => Math.min(degree, graph[node].length), Infinity);
    // What is left would fill in almost at once.
    if (2 * least >= remaining.length) break;
    const candidates = remaining.filter((node) => graph[node].length <= DEGREE_SLACK * least + 2);
    const touched = new Set<number>();
    for (const node of candidates.sort((left, right) => graph[left].length - graph[right].length)) {
      if (touched.has(node)) continue;
      places[node] = order.push(node) - 1;
      for (const other of graph[node]) touched.add(other);
    }
    for (const node of touched) {
      if (performance.now() >= deadline) return undefined;
      graph[node] = joined(node);
    }
    remaining = remaining.filter((node) => places[node] < 0);
  }

  const sparseCount = order.length;
  for (const node of remaining) places[node] = order.push(node) - 1;
  const starts = new Int32Array(order.length + 1);
  order.forEach((node, t) => {
    starts[t + 1] = starts[t] + (t < sparseCount ? graph[node].length : order.length - 1 - t);
  });
  const columns = new Int32Array(starts[order.length]);
  order.forEach((node, t) => {
    const later =
      t < sparseCount ? graph[node].sort((left, right) => places[left] - places[right]) : order.slice(t + 1);
    columns.set(later, starts[t]);
  });
  return { order: Int32Array.from(order), starts, columns };
}
