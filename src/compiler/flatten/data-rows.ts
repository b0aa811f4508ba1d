import { infeasible } from '../pass.js';
import { NO_POINT } from '../scalar/evaluate.js';
import { TOLERANCE } from '../scalar/magnitude.js';
import { describeRow, type Row, variablesOf, violationOf } from './rows.js';
import { withAllowance } from './work.js';

/** A row without variables is decided here and now. */
export function isTrueOfData(row: Row): boolean {
  if (variablesOf(row).length > 0) return false;
  const violation = withAllowance(row.span, row.allowance, () => violationOf(row, NO_POINT, TOLERANCE));
  if (violation !== undefined) throw infeasible(`${describeRow(row)} is false for this data${violation}`);
  return true;
}
