/**
 * Preloaded, this makes the modules in dist cut a small proof into dozens of jobs and hire at once. Workers get the
 * tuning with the brief. The bundled command in dist/bin is not affected.
 */
import { register } from 'node:module';

const hooks = `export function load(url, context, next) {
  if (!url.endsWith('/dist/oracle/tuning.js')) return next(url, context);
  const source = \`import { defaultTuning as usual } from '\${url}?usual';
    export * from '\${url}?usual';
    export const defaultTuning = (...sizes) => ({ ...usual(...sizes), turn: 4e5, patience: 0 });\`;
  return { format: 'module', source, shortCircuit: true };
}`;

register(`data:text/javascript,${encodeURIComponent(hooks)}`);
