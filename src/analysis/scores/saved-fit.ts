/** A fit as a file. Every later release must read every version that was ever written. */
import { readTextSync } from '../../data/text-file.js';
import { writeWhole } from '../../data/write-file.js';
import { InputError } from '../input-error.js';
import { isRecord } from '../options.js';
import type { FitResult, Scorer } from '../types.js';

const FORMAT = 'spca-fit';
const VERSION = 1;

/** Three for each feature of the widest table, with room to spare. */
const MOST_VALUES = 2e7;

export function saveFit(path: string, result: FitResult): Promise<void> {
  return writeWhole(
    path,
    `${JSON.stringify({ format: FORMAT, version: VERSION, ...result }, undefined, 1)}\n`,
  );
}

/** A saved fit's path, or a result, checked in every part that scoring reads. */
export function loadScorer(fit: string | Scorer): Scorer {
  const origin = typeof fit === 'string' ? fit : 'the fit';
  const fault = (cause: string): InputError =>
    new InputError(`${origin} is not a fit that spca can use: ${cause}. Make one with spca fit --save.`);
  const given: unknown = typeof fit === 'string' ? parsed(readTextSync(fit), fault) : fit;
  if (!isRecord(given)) throw fault('it is not an object');
  if (typeof fit === 'string' || 'version' in given) {
    if (given.format !== FORMAT || !Number.isInteger(given.version) || Number(given.version) < 1)
      throw fault('its format and version are missing');
    if (given.version !== VERSION) {
      throw new InputError(
        `${origin} has version ${Number(given.version)} of the format, and this spca reads up to ${VERSION}. Update spca.`,
      );
    }
  }

  const { scaling, components } = given;
  if (!isRecord(scaling) || !['correlation', 'covariance', 'matrix'].includes(scaling.scale as string))
    throw fault('it has no scaling');
  const { features, means, deviations } = scaling;
  if (!isFeatureList(features)) throw fault('scaling.features is not a list of distinct names or numbers');
  if (!isNumberList(means, features.length) || !isNumberList(deviations, features.length)) {
    throw fault('scaling needs a mean and a deviation for each feature');
  }
  if (!Array.isArray(components) || components.length === 0) throw fault('it has no components');
  const varying = new Set(features.filter((_, at) => deviations[at] > 0));
  components.forEach((component: unknown, at) => {
    const { features: own, loadings } = isRecord(component) ? component : ({} as Record<string, unknown>);
    if (
      !isFeatureList(own) ||
      !own.every((feature) => varying.has(feature)) ||
      !isNumberList(loadings, own.length)
    ) {
      throw fault(`component ${at + 1} needs a loading for each of its features, and a scaling for each`);
    }
  });
  return given as unknown as Scorer;
}

function parsed(text: string, fault: (cause: string) => InputError): unknown {
  // A value follows a comma or a bracket. Parsed, two characters can take a hundred bytes.
  let values = 0;
  for (let at = 0; at < text.length && values <= MOST_VALUES; at++)
    if (text[at] === ',' || text[at] === '[' || text[at] === '{') values++;
  if (values > MOST_VALUES)
    throw fault(`it passes the limit of ${MOST_VALUES.toLocaleString('en-US')} values`);
  try {
    return JSON.parse(text);
  } catch {
    throw fault('it is not JSON, or is cut short');
  }
}

function isFeatureList(value: unknown): value is (string | number)[] {
  if (!Array.isArray(value) || value.length === 0 || new Set(value).size < value.length) return false;
  return (
    value.every((item) => typeof item === 'string') ||
    value.every((item) => Number.isInteger(item) && item > 0)
  );
}

function isNumberList(value: unknown, length: number): value is number[] {
  return Array.isArray(value) && value.length === length && Array.from(value).every(Number.isFinite);
}
