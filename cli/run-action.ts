import { loadProject } from '../src/config.js';
import { messageOf, TallypressError } from '../src/errors.js';
import { DiskHistory } from '../src/report/history/disk-history.js';
import { route } from '../src/report/queue/route.js';
import { reportFrom } from '../src/report/registry.js';
import type { RunResult } from '../src/report/result.js';
import type { RunEvent } from '../src/report/settings.js';
import { count, type LogStyle, logJson, near, oneLine, openLog, summary } from './run-log.js';
import { interruption } from './terminal.js';

export interface RunFlags {
  option?: [string, string][];
  runId?: string;
  date?: string;
  resume?: boolean;
  resend?: boolean;
  resendKey?: string[];
  dryRun?: boolean;
  mailer?: string;
  queue?: string;
  log?: LogStyle;
}

const MOST_LISTED = 20;

export async function runReport(nameOrFile: string, flags: RunFlags): Promise<void> {
  try {
    await runAndTell(nameOrFile, flags);
  } catch (error) {
    if (flags.log !== 'json') throw error;
    logJson({
      type: 'error',
      code: error instanceof TallypressError ? error.code : undefined,
      message: messageOf(error),
    });
    process.exitCode = 1;
  }
}

async function runAndTell(nameOrFile: string, { option = [], log: style, resendKey, ...flags }: RunFlags) {
  const { report } = await reportFrom(nameOrFile);
  const { onEvent: tell, stop, ...log } = await openLog(style);
  let left = 0;
  const onEvent = (event: RunEvent) => {
    if (event.type === 'plan') left = event.left;
    tell?.(event);
  };
  const [options, resend] = [Object.fromEntries(option), resendKey ?? flags.resend];
  const settings = { ...flags, ...log, options, resend, onEvent, signal: interruption.watch() };
  const result = await route(report.definition, settings).finally(stop);

  const notes = left === 0 ? ['nothing was left to do; earlier attempts did this:'] : [];
  if (flags.dryRun)
    notes.unshift(`dry run, in ${near(new DiskHistory(await loadProject()).dryRunFolder(report.name))}`);
  if (style === 'json') {
    const { ok, name, runId, date, rowCount, problems } = result;
    logJson({ name, runId, type: 'end', ok, date, rowCount, problems });
  }
  process.stdout.write(style === 'json' ? `${JSON.stringify(result)}\n` : summary(result, notes));
  if (!result.ok) throw new TallypressError('MAIL_FAILED', unfinished(result, flags));
}

function unfinished({ runId, problems, mails }: RunResult, { dryRun, queue }: RunFlags): string {
  const more = problems.length - MOST_LISTED;
  const remedies = [
    `To do what is left, run it again with ${queue ? 'the same --queue and ' : ''}--run-id ${/^[\w.:+-]+$/.test(runId) ? runId : JSON.stringify(runId)}.`,
    ...(mails.some(({ status }) => status === 'uncertain')
      ? ['Add --resend to send the uncertain messages again.']
      : []),
  ];
  return [
    `The run has ${count(problems.length, 'problem')}:`,
    ...problems.slice(0, MOST_LISTED).map((problem) => `  - ${oneLine(problem)}`),
    ...(more > 0 ? [`  and ${more} more${dryRun ? '' : ', which "tallypress history" lists'}.`] : []),
    ...(dryRun ? [] : remedies),
  ].join('\n');
}
