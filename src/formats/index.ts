/** LP, MPS, CBF and SDPA files, in and out. Each reader and writer loads when it is first used. */
import { FormatError, type Program, type Written } from './program.js';
import { Source } from './source.js';

export { FormatError, type Program, type Written };

export const FORMATS = ['lp', 'mps', 'cbf', 'dat-s'] as const;

export type Format = (typeof FORMATS)[number];

export function formatOf(path: string): Format | undefined {
  return FORMATS.find((format) => path.toLowerCase().endsWith(`.${format}`));
}

/** `file` names the text in messages. Throws a FormatError for anything that it cannot read in full. */
export async function readProgram(text: string, file: string, format: Format): Promise<Program> {
  const source = new Source(text, file);
  switch (format) {
    case 'lp':
      return (await import('./read-lp.js')).readLp(source);
    case 'mps':
      return (await import('./read-mps.js')).readMps(source);
    case 'cbf':
      return (await import('./read-cbf.js')).readCbf(source);
    case 'dat-s':
      return (await import('./read-sdpa.js')).readSdpa(source);
  }
}

/** Lazy constraints are written as ordinary ones. Throws a FormatError for anything that the format cannot hold. */
export async function writeProgram(program: Program, format: Format): Promise<Written> {
  const { blocks, names } = program.problem;
  if (blocks.length > 0) {
    throw new FormatError(
      `'${blocks[0].name}' uses sparse_eig, which no file format can hold. ` +
        'Export models/misdo.spca instead: it states sparse PCA with a semidefinite matrix.',
    );
  }
  if (names.length === 0) throw new FormatError('The problem has no variables to write. Declare one.');
  switch (format) {
    case 'lp':
      return (await import('./write-lp.js')).writeLp(program);
    case 'mps':
      return (await import('./write-mps.js')).writeMps(program);
    case 'cbf':
      return (await import('./write-cbf.js')).writeCbf(program);
    case 'dat-s':
      return (await import('./write-sdpa.js')).writeSdpa(program);
  }
}
