import fc from 'fast-check';
import { verifyText } from '../../src/analysis/certificates/verify.js';
import { certificateOf } from '../../src/analysis/certificates/write.js';
import { sigmaOfMatrix, sigmaOfObservations } from '../../src/analysis/sigma.js';
import { proofOf } from '../../src/backends/proof.js';
import { tableFromRows } from '../../src/data/table.js';
import { createOperator } from '../../src/linalg/operator.js';
import { complete } from '../../src/linalg/task.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { finalize } from '../../src/oracle/component.js';
import { Search } from '../../src/oracle/search.js';
import { covarianceOf, factorModel, gaussian, table } from '../support/instances.js';

export const check = (certificate, rows) => verifyText(JSON.stringify(certificate), 'proof.json', rows, {});

export const decoded = (text) => new Float32Array(Uint8Array.from(Buffer.from(text, 'base64')).buffer);
export const encoded = (weights) => Buffer.from(weights.buffer).toString('base64');

/** A certificate straight from the engine, whose options can reach on small data what only large data does. */
export function certify(rows, matrix, options, run = (search) => complete(search.prove())) {
  const data = tableFromRows(rows, undefined, 'the data', {});
  const sigma = matrix === 'symmetric' ? sigmaOfMatrix(data) : sigmaOfObservations(data, matrix);
  const workspace = Workspace.acquire();
  try {
    const operator = createOperator(workspace, sigma.matrix);
    const search = new Search(operator, { gap: 1e-6, recording: true, ...options });
    run(search);
    const proof = proofOf(operator, finalize(operator, search.incumbent), search.proof, search.bound);
    const statement = { table: data, matrix, required: [], forbidden: [], sizes: [[options.cardinality]] };
    return { certificate: certificateOf(statement, {}, [proof]), proof, statement };
  } finally {
    workspace.release();
  }
}

const OBSERVATIONS = {
  factors: (seed, size) => factorModel(seed, 12, size),
  noise: (seed, size) => factorModel(seed, 30, size, 0),
  wide: (seed, size) => factorModel(seed, 3, size),
  twins: (seed, size) =>
    factorModel(seed, 9, size).map((row) => row.map((_, j) => row[j % 3] * (j % 2 ? -1 : 1))),
  unequal: (seed, size) =>
    factorModel(seed, 9, size).map((row) => row.map((cell, j) => cell * 10 ** (-3 * (j % 4)))),
};

/** Small data, with the matrix that it stands for by ml-matrix. */
export const smallData = fc
  .record({
    kind: fc.constantFrom(...Object.keys(OBSERVATIONS), 'indefinite', 'ties'),
    seed: fc.nat(),
    size: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 7, max: 9 })),
    scale: fc.constantFrom(1, 1e-70, 1e70),
    matrix: fc.constantFrom('correlation', 'covariance', 'symmetric'),
  })
  .map(({ kind, seed, size, scale, matrix }) => {
    if (!(kind in OBSERVATIONS)) {
      const normal = gaussian(seed);
      const upper = table(size, size, () => scale * (kind === 'ties' ? Math.round(normal()) : normal()));
      const rows = table(size, size, (i, j) => upper[Math.min(i, j)][Math.max(i, j)]);
      return { rows, matrix: 'symmetric', sigma: rows };
    }
    const rows = OBSERVATIONS[kind](seed, size).map((row) => row.map((cell) => cell * scale));
    const covariance = covarianceOf(rows);
    const root = (i) => Math.sqrt(covariance[i][i]);
    const sigma =
      matrix === 'correlation'
        ? table(size, size, (i, j) => covariance[i][j] / (root(i) * root(j)))
        : covariance;
    return { rows: matrix === 'symmetric' ? sigma : rows, matrix, sigma };
  });

export const scaleOption = (matrix) => (matrix === 'symmetric' ? { matrix: true } : { scale: matrix });
