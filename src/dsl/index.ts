import type { IncludeResolver } from './files.js';
import { ModelReader } from './model-reader.js';
import type { Model, Source } from './syntax.js';

export * from './diagnostic.js';
export { MAX_CHARACTERS } from './limits.js';
export type * from './syntax.js';
export type { IncludeResolver };

/**
 * Parses a model and checks all that can be checked without data.
 *
 * @throws ModelError with every diagnostic of the run, in source order.
 */
export function readModel(source: Source, include?: IncludeResolver): Model {
  return new ModelReader(source, include).read();
}
