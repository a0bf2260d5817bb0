import { TallypressError } from '../src/errors.js';
import { work } from '../src/report/queue/work.js';
import { partResult, problemsOf } from '../src/report/result.js';
import { chooseReports, serviceLog, stopSignal } from './service.js';

export interface WorkerFlags {
  queue: string;
  concurrency?: number;
  log: 'plain' | 'json';
}

export async function worker(names: string[], { log: style, ...flags }: WorkerFlags): Promise<void> {
  const log = serviceLog(style);
  const signal = stopSignal(log);
  const definitions = await chooseReports(names, log);
  if (definitions.length === 0) {
    const message = 'This project has no reports. Put them in the folder "reports", or name their files.';
    throw new TallypressError('UNKNOWN_REPORT', message);
  }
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
