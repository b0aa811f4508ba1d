export { check } from './analysis/check.js';
export { explain } from './analysis/explain.js';
export { exportModel } from './analysis/export-model.js';
export { fit } from './analysis/fit/fit.js';
export { InputError } from './analysis/input-error.js';
export { solve } from './analysis/solve.js';
export type {
  Component,
  Data,
  Diagnostic,
  ExplainOptions,
  Explanation,
  Exported,
  ExportOptions,
  FitOptions,
  FitResult,
  InputOptions,
  ModelSource,
  Progress,
  Rounded,
  SolveOptions,
  SolveResult,
  SolverOptions,
} from './analysis/types.js';
