import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { IncludeResolver, Source } from '../../src/dsl/index.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

function load(file: string): Source {
  return { file, text: readFileSync(join(root, file), 'utf8') };
}

export const models = readdirSync(join(root, 'models'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.spca'))
  .map((file) => load(join('models', file)));

export const reference = load('docs/language.md').text;

/** The reference's examples. One whose first line is `# name.spca` can be included under that name. */
export const examples = Array.from(reference.matchAll(/^```spca\n([^]*?)^```/gm), ([, text], position) => ({
  file: /^# (\S+\.spca)\n/.exec(text)?.[1] ?? `example ${position + 1}`,
  text,
}));

export const include: IncludeResolver = (path, from) => {
  const onDisk = [join(dirname(from.file), path), join('models', path)].find((file) =>
    existsSync(join(root, file)),
  );
  return examples.find(({ file }) => file === path) ?? (onDisk === undefined ? undefined : load(onDisk));
};
