import type { Address, Kernels } from './kernels.js';
import type { Task } from './task.js';

/** One tiled pass over B'B, as plain data that any thread can work on. */
export interface TiledPass {
  readonly lists: Address;
  readonly panels: Address;
  readonly scales: Address;
  readonly depth: number;
  /** The number of features, padded to a multiple of 8. */
  readonly size: number;
  /** The side of a tile, a multiple of 8. */
  readonly side: number;
  /** Shared between the threads: for each block the rounds that it has finished, then the next ticket. */
  readonly progress: Int32Array;
}

function* awaitRound(progress: Int32Array, block: number, round: number): Task {
  for (let seen; (seen = Atomics.load(progress, block)) < round;) {
    Atomics.wait(progress, block, seen, 2);
    yield;
  }
}

/**
 * Takes tiles until none is left. Round r pairs the blocks a and b with a + b ≡ r, so its tiles share no list.
 * Each block goes through the rounds in order, which makes the lists the same for any number of threads.
 */
export function* takeTiles(pass: TiledPass, kernels: Kernels, scratch: Address): Task {
  const { lists, panels, scales, depth, size, side, progress } = pass;
  const blocks = progress.length - 1;
  for (let ticket; (ticket = Atomics.add(progress, blocks, 1)) < blocks * blocks;) {
    const round = Math.floor(ticket / blocks);
    const first = ticket % blocks;
    const second = (round - first + blocks) % blocks;
    if (first > second) continue;
    yield* awaitRound(progress, first, round);
    yield* awaitRound(progress, second, round);
    const rowTo = Math.min(size, (first + 1) * side);
    const columnTo = Math.min(size, (second + 1) * side);
    kernels.listTile(lists, panels, depth, scales, first * side, rowTo, second * side, columnTo, scratch);
    for (const block of new Set([first, second])) {
      Atomics.store(progress, block, round + 1);
      Atomics.notify(progress, block);
    }
    yield;
  }
}

/** Waits for the tiles that other threads have taken. */
export function* awaitTiles({ progress }: TiledPass): Task {
  const blocks = progress.length - 1;
  for (let block = 0; block < blocks; block++) yield* awaitRound(progress, block, blocks);
}
