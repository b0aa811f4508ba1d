export { verify, type Verification, type VerifiedComponent } from './analysis/certificates/verify.js';
export { check } from './analysis/check.js';
export { explain } from './analysis/explain.js';
export { exportModel } from './analysis/export-model.js';
export { InputError } from './analysis/input-error.js';
export type { Alternative, PathEntry, PathOptions, PathResult } from './analysis/path/types.js';
export { transform, type Transformed, type TransformOptions } from './analysis/scores/transform.js';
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
  Scaling,
  Scorer,
  SolveOptions,
  SolveResult,
  SolverOptions,
} from './analysis/types.js';
export { fit, path, solve } from './cluster/operations.js';
