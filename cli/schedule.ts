import type { Command } from 'commander';
import { TallypressError } from '../src/errors.js';
import { count } from './run-log.js';
import { chooseReports, logOption, serviceLog, stopSignal } from './service.js';

const EXAMPLES = `
It runs until SIGTERM or Ctrl-C. A run that is cut off is finished at the next start.

Examples:
  tallypress schedule
  tallypress schedule statements --queue redis://localhost:6379`;

export function scheduleCommand(program: Command): void {
  program
    .command('schedule')
    .summary('run reports on their schedules')
    .description('Run each report once at every tick of its schedule.')
    .argument('[reports...]', "names or files; by default, all of the project's reports that have a schedule")
    .option('--queue <url>', 'have workers do the parts, through redis://…')
    .addOption(logOption())
    .addHelpText('after', EXAMPLES)
    .action(schedule);
}

async function schedule(names: string[], flags: { queue?: string; log: 'plain' | 'json' }): Promise<void> {
  const log = serviceLog(flags.log);
  const signal = stopSignal(log);
  const definitions = await chooseReports(names, log, ({ schedule }) => schedule !== undefined);
  if (definitions.length === 0) {
    const message = "No report of this project has a schedule. Add one, as in schedule: { cron: '0 2 * * *' }.";
    throw new TallypressError('UNKNOWN_REPORT', message);
  }
  const { runSchedules } = await import('../src/report/schedule/scheduler.js');
  await runSchedules(definitions, {
    queue: flags.queue,
    signal,
    notice: (name, notice) => log({ name, ...notice }),
    warn: (name, warning) => log({ name, type: 'warning', level: 'warning', ...warning }),
    began: (name, runId) => log({ name, runId, type: 'start', message: `run ${runId} begins` }),
    ended({ ok, name, runId, date, files, mails, problems }) {
      const sent = mails.filter(({ status }) => status === 'sent').length;
      const outcome = ok ? 'is done' : `has ${count(problems.length, 'problem')}`;
      const message = `run ${runId} ${outcome}: ${count(files.length, 'file')} saved, ${count(sent, 'message')} sent`;
      log({ name, runId, type: 'end', level: ok ? 'info' : 'error', ok, date, problems, message });
    },
  });
}
