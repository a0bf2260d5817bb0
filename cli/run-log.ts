import { isAbsolute, relative } from 'node:path';
import type { PartResult, RunResult } from '../src/report/result.js';
import type { RunEvent, RunSettings } from '../src/report/settings.js';
import type { WarningHandler } from '../src/warnings.js';
import { harmless, printWarning } from './terminal.js';

export type LogStyle = 'bar' | 'plain' | 'json' | 'none';

/** Tells of a run while it goes, on standard error. */
export interface RunLog extends Pick<RunSettings, 'onEvent' | 'onProgress'> {
  readonly onWarning: WarningHandler;
  stop(): void;
}

export const count = (number: number, noun: string) => `${number} ${noun}${number === 1 ? '' : 's'}`;

export function near(path: string): string {
  const from = relative('', path);
  return from.startsWith('..') || isAbsolute(from) ? path : from;
}

/** A key may hold a line break, and must not be able to forge a line. */
export const oneLine = (text: string) => harmless(text).replaceAll('\n', '\\n');

export function logJson(event: object): void {
  process.stderr.write(`${JSON.stringify({ time: new Date().toISOString(), ...event })}\n`);
}

export async function openLog(style: LogStyle | undefined): Promise<RunLog> {
  const chosen = style ?? (process.stderr.isTTY && process.env.TERM !== 'dumb' ? 'bar' : 'plain');
  if (chosen === 'bar' && process.stderr.isTTY) return (await import('./progress-bar.js')).progressBar();
  if (chosen === 'none') return { onWarning: printWarning, stop() {} };
  return chosen === 'json' ? jsonLog() : plainLog();
}

function jsonLog(): RunLog {
  let run = {};
  return {
    onEvent(event) {
      if (event.type === 'start') run = { name: event.name, runId: event.runId };
      logJson({ ...run, ...event });
    },
    onWarning: (warning) => logJson({ ...run, type: 'warning', ...warning }),
    stop() {},
  };
}

/** A report of one part has nothing to tell that its summary does not. */
function plainLog(): RunLog {
  let [start, left, done] = [undefined as (RunEvent & { type: 'start' }) | undefined, 0, 0];
  const write = (text: string) =>
    process.stderr.write(`${new Date().toISOString()} ${oneLine(`${start?.name}: ${text}`)}\n`);
  return {
    onEvent(event) {
      if (event.type === 'start') start = event;
      else if (event.type === 'plan') {
        left = event.total > 1 ? event.left : 0;
        if (event.total > 1) write(`run ${start?.runId} has ${left} of ${count(event.total, 'part')} to do`);
      } else if (left > 0) write(`${++done}/${left} ${event.key ?? 'batch'}: ${inBrief(event)}`);
    },
    onWarning: printWarning,
    stop() {},
  };
}

function inBrief({ status, files, mail }: PartResult): string {
  const mailed = mail?.accepted.length ? [`mailed ${mail.accepted.join(', ')}`] : [];
  return [status, count(files.length, 'file'), ...mailed].join(', ');
}

function partLines({ files, mail }: PartResult): string[] {
  const saved = files.map(({ path }) => `saved    ${near(path)}`);
  if (mail?.status === 'skipped') return [...saved, 'no mail, since there are no rows'];
  if (!mail?.accepted.length) return saved;
  const who = mail.accepted.join(', ');
  return [...saved, mail.file ? `outbox   ${near(mail.file)} (for ${who})` : `mailed   ${who}`];
}

/** For standard output: each file and mail of a small run, and the counts of a large one. */
export function summary(
  { name, runId, date, rowCount, parts, files, mails }: RunResult,
  notes: readonly string[],
): string {
  const sent = mails.filter(({ status }) => status === 'sent');
  const done = parts.filter(({ status }) => status === 'done').length;
  const counts = [
    `done     ${done} of ${count(parts.length, 'part')}`,
    `saved    ${count(files.length, 'file')}`,
    ...(mails.length > 0 ? [`${sent[0]?.file ? 'outbox' : 'mailed'}   ${count(sent.length, 'message')}`] : []),
  ];
  const lines = [...notes, ...(parts.length > 5 ? counts : parts.flatMap(partLines))];
  const head = `${name}, ${date}, run ${runId}${rowCount === undefined ? '' : `: ${count(rowCount, 'row')}`}`;
  return `${[head, ...lines.map((line) => `  ${line}`)].map(oneLine).join('\n')}\n`;
}
