/** Finding and reading models, the user's and the shipped ones. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readTextSync } from '../data/text-file.js';
import { MAX_CHARACTERS, readModel, type Model, type Source } from '../dsl/index.js';
import { InputError } from './input-error.js';
import { invalid, isRecord } from './options.js';
import type { ModelSource } from './types.js';

const SHIPPED = fileURLToPath(new URL('../../models/', import.meta.url));
const EXTENSION = '.spca';

export function loadModel(model: ModelSource): Model {
  const root = rootSource(model);
  // Keyed by real path, so that a file has one name however it is reached.
  const sources = new Map([[identityOf(root.file), root]]);
  return readModel(root, (path, from) => {
    const beside = isAbsolute(path) ? path : join(dirname(from.file), path);
    const file = existsSync(beside) ? beside : findShipped(path);
    if (file === undefined) return undefined;
    const identity = identityOf(file);
    const found = sources.has(identity) ? undefined : unlikeModel(identity);
    if (found) return { found };
    const source = sources.get(identity) ?? readSource(file);
    sources.set(identity, source);
    return source;
  });
}

const shippedModels = new Map<string, Model>();

/** A shipped model, whatever the working directory holds, with any more lines after its own. */
export function loadShippedModel(name: string, lines: readonly string[] = []): Model {
  const key = [name, ...lines].join('\n');
  const file = join(SHIPPED, name + EXTENSION);
  const model =
    shippedModels.get(key) ?? loadModel({ file, text: [readTextSync(file), ...lines].join('\n') });
  shippedModels.set(key, model);
  return model;
}

function rootSource(model: ModelSource): Source {
  if (typeof model === 'string') {
    const name = model.replace(/^(\.[/\\])?models[/\\]/, '');
    const file = existsSync(model) ? model : findShipped(name.endsWith(EXTENSION) ? name : name + EXTENSION);
    if (file === undefined) {
      throw new InputError(
        `${model}: there is no such file. Check the path, or name a shipped model such as sparse-pca.`,
      );
    }
    return readSource(file);
  }
  if (!isRecord(model) || typeof model.text !== 'string' || typeof (model.file ?? '') !== 'string') {
    throw invalid('the model', 'a path or { text, file }', model);
  }
  return { file: model.file ?? '<model>', text: model.text };
}

/** No character takes more than three bytes for each unit of a string, so a larger file need not be read. */
function readSource(file: string): Source {
  return { file, text: readTextSync(file, 3 * MAX_CHARACTERS) };
}

/** What a real path is, unless a regular .spca file. Messages quote what is read, and a pipe may never end. */
function unlikeModel(path: string): string | undefined {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status?.isFile()) return status?.isDirectory() ? 'a folder' : 'a pipe or a device';
  return path.endsWith(EXTENSION) ? undefined : 'a link to another kind of file';
}

function findShipped(path: string): string | undefined {
  const file = resolve(SHIPPED, path);
  return !relative(SHIPPED, file).startsWith('..') && existsSync(file) ? file : undefined;
}

function identityOf(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    // Text given in memory, or a pipe, has no real path.
    return resolve(file);
  }
}
