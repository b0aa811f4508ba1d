/** `fit --top` and `fit --bootstrap`: whether the winner stands alone. */
import type { Table } from '../../data/table.js';
import type { Fitted, Fitting } from '../fit/fit.js';
import { rankSupports } from '../fit/top.js';
import type { FitOptions } from '../types.js';
import { bootstrap, studyOf } from './resampling.js';
import { paced, secondsSince } from './supervision.js';

/** The status stays that of the winner's own proof; notes tell of any later work that was cut short. */
export async function withStability(
  fitted: Fitted,
  fitting: Fitting,
  table: Table,
  { top, bootstrap: resamples, scale = 'correlation' }: FitOptions,
): Promise<Fitted> {
  const result = { ...fitted, notes: [...fitted.notes] };
  if (top !== undefined) {
    const ranking = await rankSupports(fitting, fitted, top);
    result.top = ranking.top;
    result.notes.push(...ranking.notes);
  }
  if (resamples !== undefined) {
    const study = studyOf({ ...fitting, solver: paced(fitting.solver) }, table, scale, fitting.sizes);
    const { finished, figures, notes } = await bootstrap(study, resamples, fitting.sigma);
    result.resamples = finished;
    result.frequencies = figures[0] ?? [];
    result.notes.push(...notes);
  }
  return { ...result, seconds: secondsSince(fitting.started) };
}
