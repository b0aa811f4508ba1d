import { expect, it } from 'vitest';
import { climb } from '../../src/oracle/climb.js';
import { Frontier } from '../../src/oracle/frontier.js';

const limits = { turn: 100, largestDense: 1, longestProof: 0 };
const open = {
  included: [],
  nodes: [{ features: Int32Array.of(0), weights: Float32Array.of(1), picks: 1, clipped: false }],
};

/** The first rung to close between a target of 0 and a ceiling of 1, where `reportOn` stands in for the trees. */
function firstRung(reportOn) {
  const root = { open, reliesOnSigns: false, work: 0 };
  let closed;
  const ground = {
    limits,
    headStart: 0,
    ladderShare: 0.7,
    root,
    target: () => 0,
    ceiling: () => 1,
    countNodes: () => undefined,
    closed: (threshold) => (closed = threshold),
    otherBounds: [].values(),
  };
  const dispatcher = {
    *next({ queue: [{ job }] }) {
      yield;
      return { ...root, nodes: 1, work: 100, ...reportOn(job) };
    },
  };
  const task = climb(ground, new Frontier(root, 0, limits), dispatcher);
  for (let step = 0; step < 10_000 && closed === undefined; step++) task.next();
  return closed;
}

it.each([false, true])('eases a rung until it closes (signs: %s)', (reliesOnSigns) => {
  const closed = firstRung(({ threshold }) => ({ reliesOnSigns, open: threshold > 0.93 ? undefined : open }));
  expect(closed).toBeCloseTo(0.95, 12);
});

it('keeps what a rung has proved, however long it took', () => {
  expect(firstRung(({ threshold }) => threshold > 0 && { open: undefined, work: 1e6 })).toBe(0.8);
});
