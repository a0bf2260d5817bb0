import { TallypressError } from '../src/errors.js';
import { runSchedules } from '../src/report/schedule/scheduler.js';
import { count } from './run-log.js';
import { chooseReports, serviceLog, stopSignal } from './service.js';

export interface ScheduleFlags {
  queue?: string;
  log: 'plain' | 'json';
}

export async function schedule(names: string[], flags: ScheduleFlags): Promise<void> {
  const log = serviceLog(flags.log);
  const signal = stopSignal(log);
  const definitions = await chooseReports(names, log, ({ schedule }) => schedule !== undefined);
  if (definitions.length === 0) {
    const message = "No report of this project has a schedule. Add one, as in schedule: { cron: '0 2 * * *' }.";
    throw new TallypressError('UNKNOWN_REPORT', message);
  }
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
