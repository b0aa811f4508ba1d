/**
 * Runs a page of the docs as a reader would, in an empty folder that has `examples/`.
 *
 * - A fenced block whose first line is `# NAME.EXTENSION` is saved under that name.
 * - In a `console` block, each line that starts with `$ ` goes to the shell, with `spca` on the path. The lines under
 *   it are its whole output, standard error included. A line of `...` stands for any lines, and times may differ.
 *   It must succeed, unless what is shown has an error.
 */
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder } from '../support/cli.js';

type Step = { file: string; text: string } | { command: string; shown: string };

export function stepsOf(page: string): Step[] {
  return [...page.matchAll(/^```(\w*)\n([^]*?)^```$/gm)].flatMap(([, language, text]): Step[] => {
    if (language !== 'console') {
      const file = /^# (\S+\.\w+)\n/.exec(text)?.[1];
      return file ? [{ file, text }] : [];
    }
    return text
      .split(/^\$ /m)
      .slice(1)
      .map((exchange) => {
        const [command, ...lines] = exchange.split(/(?<!\\)\n/);
        return { command, shown: lines.join('\n') };
      });
  });
}

const steady = (output: string) => `${output.replace(/\b\d[\d.]* m?s\b/g, 'some time').trimEnd()}\n`;

export function patternOf(shown: string): RegExp {
  const parts = steady(shown)
    .split(/^\.\.\.\n/m)
    .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('(?:.*\\n)*?')}$`);
}

/** Declares a test for each command of the page. They share the folder, and run in order. */
export function testTutorial(path: string): void {
  const { folder, write } = scratchFolder();
  symlinkSync(projectPath('examples'), join(folder, 'examples'));
  const launcher = write('.bin/spca', '#!/bin/sh\nexec "$SPCA_NODE" "$SPCA_MAIN" "$@"\n');
  chmodSync(launcher, 0o755);
  const env = {
    ...process.env,
    PATH: `${dirname(launcher)}${delimiter}${process.env.PATH}`,
    SPCA_NODE: process.execPath,
    SPCA_MAIN: projectPath('dist/bin/spca.js'),
  };

  const unsaved: { file: string; text: string }[] = [];
  for (const step of stepsOf(readFileSync(projectPath(path), 'utf8'))) {
    if ('file' in step) {
      unsaved.push(step);
      continue;
    }
    const files = unsaved.splice(0);
    it(`prints what ${path} shows for: ${step.command}`, () => {
      for (const { file, text } of files) write(file, text);
      const script = `exec 2>&1\n${step.command}`;
      const { stdout, status } = spawnSync('sh', ['-c', script], { cwd: folder, env, encoding: 'utf8' });
      expect(steady(stdout)).toMatch(patternOf(step.shown));
      expect(status === 0).toBe(!step.shown.includes('error: '));
    });
  }
}
