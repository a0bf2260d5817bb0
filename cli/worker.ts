import type { Command } from 'commander';
import { TallypressError } from '../src/errors.js';
import { partResult, problemsOf } from '../src/report/result.js';
import { chooseReports, logOption, serviceLog, stopSignal } from './service.js';
import { wholeNumber } from './terminal.js';

interface WorkerFlags {
  queue: string;
  concurrency?: number;
  log: 'plain' | 'json';
}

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
    .action(worker);
}

async function worker(names: string[], { log: style, ...flags }: WorkerFlags): Promise<void> {
  const log = serviceLog(style);
  const signal = stopSignal(log);
  const definitions = await chooseReports(names, log);
  if (definitions.length === 0) {
    const message = 'This project has no reports. Put them in the folder "reports", or name their files.';
    throw new TallypressError('UNKNOWN_REPORT', message);
  }
  const { work } = await import('../src/report/queue/work.js');
  await work(definitions, {
    ...flags,
    signal,
    warn: (warning) => log({ type: 'warning', level: 'warning', ...warning }),
    listening(server) {
      log({
        type: 'listening',
        message: `listening at ${server} for ${definitions.map(({ name }) => name).join(', ')}`,
      });
    },
    finished(name, runId, state) {
      const result = partResult(state);
      const { key, status } = result;
      const message = `run ${runId}: ${problemsOf(result).join(' ') || `${key ? `${key}: ` : ''}done`}`;
      log({ name, runId, type: 'part', level: status === 'done' ? 'info' : 'error', key, status, message });
    },
  });
}
