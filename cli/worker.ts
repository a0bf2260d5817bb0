import type { Command } from 'commander';
import { wholeNumber } from './flag-parsers.js';
import { logOption } from './service-flags.js';
import type { WorkerFlags } from './worker-action.js';

const EXAMPLES = `
It runs until SIGTERM or Ctrl-C, and needs the same report files as "tallypress run --queue".

Examples:
  tallypress worker --queue redis://localhost:6379
  tallypress worker --queue redis://localhost:6379 statements --concurrency 16`;

export function workerCommand(program: Command): void {
  program
    .command('worker')
    .summary('render, save and mail the parts that runs put on a queue')
    .description('Render, save and mail the parts that "tallypress run --queue" puts on a queue.')
    .argument('[reports...]', "names or files; by default, all of the project's reports")
    .requiredOption('--queue <url>', 'redis://… or rediss://…')
    .option('--concurrency <number>', "parts at a time of each report; by default its burst's, or 8", wholeNumber(1))
    .addOption(logOption())
    .addHelpText('after', EXAMPLES)
    .action(async (names: string[], flags: WorkerFlags) => (await import('./worker-action.js')).worker(names, flags));
}
