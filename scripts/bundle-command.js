/**
 * Joins the compiled modules of the command into a few files in dist/bin. Node takes longer to find and link two
 * hundred small modules than spca takes to fit a small table. Packages stay outside, and lazy imports stay lazy.
 */
import { readFile } from 'node:fs/promises';
import { relative, sep } from 'node:path';
import { build } from 'esbuild';

const FOLDER = 'dist/bin';

/** Modules find the kernels, the workers and the models from their own place, so each keeps its own address. */
const ownAddresses = {
  name: 'own-addresses',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const address = JSON.stringify(relative(FOLDER, path).replaceAll(sep, '/'));
      const text = await readFile(path, 'utf8');
      return { contents: text.replaceAll('import.meta.url', `new URL(${address}, import.meta.url).href`) };
    });
  },
};

await build({
  entryPoints: { spca: 'dist/cli/main.js' },
  outdir: FOLDER,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  plugins: [ownAddresses],
  logLevel: 'warning',
});
