/** The terminal writes numbers as the report does, and also times. */
export * from '../analysis/numbers.js';

export function formatSeconds(seconds: number): string {
  return `${seconds.toFixed(seconds < 1 ? 3 : 1)} s`;
}
