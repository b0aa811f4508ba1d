import type { Progress } from '../analysis/types.js';
import { counted } from '../data/wording.js';
import { formatGap, formatNumber, formatSeconds } from './numbers.js';
import { formatBound } from './summary.js';

const QUIET_SECONDS = 0.5;
const CLEAR_LINE = '\r\x1b[K';

export interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** One line that a long search rewrites in place. It writes nothing to a file or a pipe. */
export class ProgressLine {
  private shown = false;

  constructor(private readonly screen: Screen) {}

  update(progress: Progress): void {
    const { objective, gap, nodes, seconds } = progress;
    if (!this.screen.isTTY || seconds < QUIET_SECONDS) return;
    const line = [
      formatSeconds(seconds),
      ...(progress.stage ? [progress.stage] : []),
      `best ${objective === null ? 'none' : formatNumber(objective)}`,
      `bound ${formatBound(progress)}`,
      `gap ${gap === null ? 'undefined' : formatGap(gap)}`,
      counted(nodes, 'node'),
    ].join('  ');
    // A line that wrapped could not be rewritten.
    this.screen.write(CLEAR_LINE + line.slice(0, (this.screen.columns || 80) - 1));
    this.shown = true;
  }

  clear(): void {
    if (this.shown) this.screen.write(CLEAR_LINE);
    this.shown = false;
  }
}
