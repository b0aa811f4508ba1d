/** The commands and their help. Each loads its own code when it runs, which keeps start-up short. */
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import type { PathOptions } from '../analysis/path/types.js';
import type { ExplainOptions, FitOptions, InputOptions, SolveOptions } from '../analysis/types.js';
import { refuseStrayUrls, withoutPasswords } from './cluster.js';
import type { ExportFlags } from './commands/export.js';
import type { TransformFlags } from './commands/transform.js';
import type { WorkerFlags } from './commands/worker.js';
import {
  addCertificateFlag,
  addInputFlags,
  addOutputFlags,
  addParameterFlags,
  addRouteFlags,
  addSolverFlags,
  gathered,
  numberOrText,
  numbersOrText,
  type OutputFlags,
} from './flags.js';
import { printableLines } from './terminal.js';

const MODEL = 'a .spca file, a shipped model such as sparse-pca, or a .lp, .mps, .cbf or .dat-s file';

export function createProgram(): Command {
  const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  const { version } = JSON.parse(manifest) as { version: string };
  const program = new Command('spca')
    .description('Sparse PCA with a proof of optimality.')
    .version(version, '-V, --version', 'show the version')
    .helpOption('-h, --help', 'show this help')
    .helpCommand('help [command]', 'show the help for a command')
    .configureOutput({ outputError: (text, write) => write(printableLines(withoutPasswords(text))) })
    .hook('preAction', (_, command) => refuseStrayUrls(command))
    .showHelpAfterError('Run spca --help for the commands.')
    .exitOverride();
  addExamples(program, ['fit data.csv -k 5', 'solve misdo --cor Sigma=data.csv --set k=5', 'fit --help']);
  for (const add of [
    addFit,
    addPath,
    addTransform,
    addVerify,
    addSolve,
    addCheck,
    addExplain,
    addExport,
    addWorker,
  ])
    add(program);
  for (const command of program.commands) {
    command.showHelpAfterError(`Run spca ${command.name()} --help for its arguments and flags.`);
  }
  return program;
}

function addExamples(command: Command, examples: readonly string[]): void {
  command.addHelpText('after', ['\nExamples:', ...examples.map((line) => `  spca ${line}`)].join('\n'));
}

function addFit(program: Command): void {
  const command = program
    .command('fit')
    .description('find the k features that explain the most variance')
    .usage('<data> -k <count> [options]')
    .argument('<data>', 'a CSV, TSV, xlsx or npy file with one observation a row, or - for standard input')
    .option(
      '-k <count>',
      'the most features to use (required); 5,3,3 gives each component its own',
      numbersOrText,
    )
    .option('--matrix', 'the file is a covariance or correlation matrix')
    .option('--scale <name>', 'correlation (default) or covariance')
    .option('--shrink', 'shrink the matrix towards the identity (Ledoit-Wolf)')
    .action(async (data: string, flags: FitOptions & OutputFlags) => {
      await (await import('./commands/fit.js')).runFit(data, flags);
    });
  addInputFlags(command);
  command
    .optionsGroup('Variants:')
    .option(
      '--components <count>',
      'how many components to find, each the best given those before',
      numberOrText,
    )
    .option('--joint <kind>', 'find them together, on a common or on disjoint supports')
    .option('--nonnegative', 'allow no negative loading')
    .option(
      '--include <features>',
      'names or column numbers that must be used, with commas between',
      gathered,
    )
    .option('--exclude <features>', 'those that must not be used', gathered)
    .option('--rectangular', 'choose k rows and k columns of any matrix, or -k ROWS,COLUMNS');
  addStabilityFlags(command);
  addSolverFlags(command);
  addOutputFlags(command);
  addCertificateFlag(command);
  command.option('--save <file>', 'write the fit as JSON, for spca transform');
  command.option('--report <file>', 'write an HTML page with charts and the result in plain words');
  addExamples(command, [
    'fit data.csv -k 5',
    'fit data.csv -k 20 --scale covariance --time-limit 60',
    'fit data.csv -k 5,3,3 --exclude id',
    'fit correlations.csv --matrix -k 5 --json',
  ]);
}

function addStabilityFlags(command: Command): void {
  command
    .optionsGroup('Stability:')
    .option('--top <count>', 'list this many of the best distinct supports', numberOrText)
    .option(
      '--bootstrap <count>',
      'how often each feature is selected, over this many resamples',
      numberOrText,
    );
}

function addPath(program: Command): void {
  const command = program
    .command('path')
    .description('prove each k of a range, and suggest one')
    .usage('<data> -k <range> [options]')
    .argument('<data>', 'a file of observations, as for fit')
    .option('-k <range>', 'the sizes to prove (required): 1..20, or 2,5,10, or 20 for 1..20')
    .option(
      '--share <fraction>',
      'suggest the smallest k with this share of the dense variance (default: 0.9)',
      numberOrText,
    )
    .option('--matrix', 'the file is a covariance or correlation matrix')
    .option('--scale <name>', 'correlation (default) or covariance')
    .option('--shrink', 'shrink the matrix towards the identity (Ledoit-Wolf)')
    .action(async (data: string, flags: PathOptions & OutputFlags) => {
      await (await import('./commands/path.js')).runPath(data, flags);
    });
  addInputFlags(command);
  command
    .optionsGroup('Variants:')
    .option('--nonnegative', 'allow no negative loading')
    .option(
      '--include <features>',
      'names or column numbers that must be used, with commas between',
      gathered,
    )
    .option('--exclude <features>', 'those that must not be used', gathered);
  addStabilityFlags(command);
  command.option(
    '--folds <count>',
    'held-out variance, by cross-validation with this many folds',
    numberOrText,
  );
  addSolverFlags(command);
  addOutputFlags(command);
  addExamples(command, ['path data.csv -k 1..20', 'path data.csv -k 2,5,10 --folds 5 --bootstrap 100']);
}

function addTransform(program: Command): void {
  const command = program
    .command('transform')
    .description('score new rows with a saved fit, or map scores back')
    .argument('<saved>', 'a file from spca fit --save')
    .argument('<data>', 'rows to score; columns are matched by name')
    .option('--inverse', 'the data holds scores, to be mapped back to the features')
    .action(async (saved: string, data: string, flags: TransformFlags) => {
      await (await import('./commands/transform.js')).runTransform(saved, data, flags);
    });
  addInputFlags(command);
  addOutputFlags(command);
  command.option('-o, --output <file>', 'write the CSV to a file');
  addExamples(command, [
    'transform fit.json new.csv -o scores.csv',
    'transform fit.json scores.csv --inverse',
  ]);
}

function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('check a certificate against the data')
    .argument('<certificate>', 'a file from --certificate')
    .argument('<data>', 'the data, which is read as it was then unless flags say otherwise')
    .action(async (certificate: string, data: string, flags: InputOptions & OutputFlags) => {
      await (await import('./commands/verify.js')).runVerify(certificate, data, flags);
    });
  addInputFlags(command);
  addOutputFlags(command);
  addExamples(command, ['fit data.csv -k 5 --certificate proof.json', 'verify proof.json data.csv']);
}

function addSolve(program: Command): void {
  const command = program
    .command('solve')
    .description('solve a model on your data')
    .argument('<model>', MODEL)
    .action(async (model: string, flags: SolveOptions & OutputFlags) => {
      await (await import('./commands/solve.js')).runSolve(model, flags);
    });
  addParameterFlags(command);
  addSolverFlags(command);
  addOutputFlags(command);
  addCertificateFlag(command);
  addExamples(command, [
    'solve misdo --cor Sigma=data.csv --set k=5',
    'solve my-model.spca --data Sigma=correlations.csv --set k=5 --json',
    'solve problem.mps --backend glpk',
  ]);
}

function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('list the faults in a model; needs no data')
    .argument('<model>', MODEL)
    .action(async (model: string, flags: OutputFlags) => {
      await (await import('./commands/check.js')).runCheck(model, flags);
    });
  addOutputFlags(command);
  addExamples(command, ['check my-model.spca']);
}

function addExplain(program: Command): void {
  const command = program
    .command('explain')
    .description('show how a model would be solved, and why')
    .argument('<model>', MODEL)
    .action(async (model: string, flags: ExplainOptions & OutputFlags) => {
      await (await import('./commands/explain.js')).runExplain(model, flags);
    });
  addParameterFlags(command);
  addRouteFlags(command);
  addOutputFlags(command);
  addExamples(command, ['explain misdo', 'explain my-model.spca --cor Sigma=data.csv --set k=5']);
}

function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write a model with its data for another solver')
    .argument('<model>', MODEL)
    .requiredOption('-o, --output <file>', 'a name that ends in .lp, .mps, .cbf or .dat-s')
    .action(async (model: string, flags: ExportFlags) => {
      await (await import('./commands/export.js')).runExport(model, flags);
    });
  addParameterFlags(command);
  addOutputFlags(command);
  addExamples(command, ['export misdo --cor Sigma=data.csv --set k=5 -o misdo.cbf']);
}

function addWorker(program: Command): void {
  const command = program
    .command('worker')
    .description('do the jobs of solves that run with --cluster')
    .option('--cluster <url>', 'redis://HOST:PORT (required, unless SPCA_CLUSTER holds it)')
    .option('--threads <count>', 'jobs to do at once (default: one for each core)', numberOrText)
    .action(async (flags: WorkerFlags) => {
      await (await import('./commands/worker.js')).runWorker(flags);
    });
  command.addHelpText('after', '\nA password is read from the URL, or else from SPCA_CLUSTER_PASSWORD.');
  addExamples(command, ['worker --cluster redis://HOST:PORT --threads 8']);
}
