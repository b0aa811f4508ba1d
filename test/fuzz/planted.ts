/** Targets that fail on purpose, to show that the sandbox notices. */
import type { Target } from './targets.js';

export const targets: Pick<Target, 'name' | 'run'>[] = [
  {
    name: 'throws',
    run: () => {
      throw new TypeError('planted');
    },
  },
  { name: 'spins', run: () => forever(() => undefined) },
  { name: 'grows', run: () => forever((kept) => kept.length < 1000 && kept.push(Buffer.alloc(2 ** 20, 1))) },
];

function forever(step: (kept: Buffer[]) => unknown): never {
  const kept: Buffer[] = [];
  for (;;) step(kept);
}
