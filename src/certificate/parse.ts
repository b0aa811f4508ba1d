/** From text to a certificate of the right shape. Whether it proves anything is for check.ts. */
import { DataError } from '../data/data-error.js';
import { INPUT_KEYS } from '../data/input-options.js';
import { demand, FORMAT, MATRIX_KINDS, VERSION, type Certificate } from './format.js';

type Shape = (value: unknown) => boolean;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const text: Shape = (value) => typeof value === 'string';
const number: Shape = Number.isFinite;
const count: Shape = (value) => Number.isSafeInteger(value) && Number(value) >= 1;
const oneOf = (...choices: readonly unknown[]): Shape => (value) => choices.includes(value); // prettier-ignore
const listOf = (item: Shape): Shape => (value) => Array.isArray(value) && value.every(item); // prettier-ignore

const STEP_FORMS: readonly (readonly Shape[])[] = [
  [oneOf('branch', 'include'), count],
  [oneOf('close'), text],
  [oneOf('peel'), text, listOf(count)],
  [oneOf('close')],
  [oneOf('threshold'), number],
];
const step: Shape = (value) =>
  Array.isArray(value) &&
  STEP_FORMS.some((form) => form.length === value.length && form.every((shape, at) => shape(value[at])));

const PROOF_FIELDS = new Map<unknown, Record<string, Shape>>([
  ['trace', {}],
  ['spectrum', {}],
  ['tree', { steps: Array.isArray }],
  ['dual', { rho: number, lambda: number, weights: listOf(number) }],
  ['split', { vectors: listOf(listOf(number)), rest: number, proof: isRecord }],
]);

/** A field that the checker passed over could still mislead a reader, so there may be no others. */
function fieldsOf(value: unknown, place: string, shapes: Record<string, Shape>): Record<string, unknown> {
  demand(isRecord(value), `${place} is not an object`);
  for (const [name, shape] of Object.entries(shapes))
    demand(shape(value[name]), `"${name}" in ${place} is missing or malformed`);
  const stranger = Object.keys(value).find((name) => !Object.hasOwn(shapes, name));
  demand(stranger === undefined, `${place} has the unknown field ${JSON.stringify(stranger?.slice(0, 40))}`);
  return value;
}

/** Throws a DataError for a file that is no certificate, and a Rejection for one that is malformed. */
export function parseCertificate(source: string, origin: string): Certificate {
  const remedy = 'Name a file that --certificate wrote, before the data.';
  let value: unknown;
  try {
    value = JSON.parse(source);
  } catch (cause) {
    throw new DataError(`${origin} is not a certificate: it is not JSON, or is cut short. ${remedy}`, {
      cause,
    });
  }
  if (!isRecord(value) || value.format !== FORMAT)
    throw new DataError(`${origin} is not a certificate: its "format" is not "${FORMAT}". ${remedy}`);
  if (typeof value.version === 'number' && value.version > VERSION) {
    throw new DataError(
      `${origin} has version ${value.version}, and this spca reads up to version ${VERSION}. Update spca.`,
    );
  }

  const { data, problem, components } = fieldsOf(value, 'the certificate', {
    format: text,
    version: oneOf(VERSION),
    data: isRecord,
    problem: isRecord,
    components: (list) => Array.isArray(list) && list.length > 0,
  });
  const { read } = fieldsOf(data, '"data"', { sha256: text, rows: count, columns: count, read: isRecord });
  fieldsOf(read, '"read"', Object.fromEntries(INPUT_KEYS.map((name) => [name, (option) => option !== null])));
  fieldsOf(problem, '"problem"', {
    matrix: oneOf(...MATRIX_KINDS),
    required: listOf(count),
    forbidden: listOf(count),
  });
  (components as unknown[]).forEach((claim, at) => checkClaim(claim, `component ${at + 1}`));
  return value as unknown as Certificate;
}

function checkClaim(claim: unknown, place: string): void {
  const { proof } = fieldsOf(claim, place, {
    k: listOf(count),
    support: listOf(count),
    loadings: listOf(number),
    objective: number,
    bound: number,
    proof: isRecord,
  });
  const inner = checkProof(proof, place).proof;
  demand(!inner || checkProof(inner, place).kind !== 'split', `the proof of ${place} splits twice`);
}

function checkProof(value: unknown, place: string): Record<string, unknown> {
  const fields = PROOF_FIELDS.get((value as { kind: unknown }).kind);
  demand(fields !== undefined, `the proof of ${place} is of no known kind`);
  const proof = fieldsOf(value, `the proof of ${place}`, { kind: text, ...fields });
  const malformed = ((proof.steps ?? []) as unknown[]).findIndex((each) => !step(each));
  demand(malformed < 0, `step ${malformed + 1} of ${place} is malformed`);
  return proof;
}
