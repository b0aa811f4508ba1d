import { assertValid, check } from '../../analysis/check.js';
import { EXIT_BAD_INPUT } from '../exit-status.js';
import type { OutputFlags } from '../flags.js';
import { print, printable, printJson } from '../terminal.js';

export async function runCheck(model: string, { json }: OutputFlags): Promise<void> {
  if (json) {
    const diagnostics = await check(model);
    printJson({ valid: diagnostics.length === 0, diagnostics });
    if (diagnostics.length > 0) process.exitCode = EXIT_BAD_INPUT;
  } else {
    await assertValid(model);
    print(`${printable(model)}: ok`);
  }
}
