import { render, Table, TallypressError } from '../index.js';
import { choices } from '../src/choices.js';
import { loadProject } from '../src/config.js';
import { DiskHistory } from '../src/report/history/disk-history.js';
import type { History, Listed } from '../src/report/history/journal.js';
import { type RunSummary, summarize } from '../src/report/history/summary.js';
import type { PartResult } from '../src/report/result.js';
import { count, near, oneLine } from './run-log.js';
import { printWarning } from './terminal.js';

export interface HistoryFlags {
  json?: boolean;
  queue?: string;
  limit: number;
  prune?: number;
  unfinished?: boolean;
}

const DAY_MS = 86_400_000;

const print = (lines: readonly string[]) => void process.stdout.write(`${lines.map(oneLine).join('\n')}\n`);
const printJson = (value: unknown) => void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);

/** One damaged journal hides no other. */
function unreadable(error: unknown): undefined {
  if (!(error instanceof TallypressError)) throw error;
  printWarning(error);
  process.exitCode = 1;
}

/** The connection ends with the process. */
async function queueHistory(url: string): Promise<History> {
  const { RedisHistory } = await import('../src/report/queue/redis-history.js');
  return RedisHistory.open(url, printWarning);
}

export async function showHistory(report: string | undefined, id: string | undefined, flags: HistoryFlags) {
  const history = flags.queue === undefined ? new DiskHistory(await loadProject()) : await queueHistory(flags.queue);
  const all = await history.list(report, unreadable);
  const runs = all.filter((run) => id === undefined || run.id === id);
  if (id !== undefined && !runs[0]) {
    const known = all.map((run) => run.id);
    throw new TallypressError('UNKNOWN_RUN', `"${report}" has no run "${id}". ${choices(id, known, 'runs')}`);
  }
  if (flags.prune !== undefined) return prune(history, runs, flags);
  if (id !== undefined && runs[0]) {
    const run = await summarize(history, runs[0]);
    return flags.json ? printJson(run) : print(detail(run));
  }
  const briefs = [];
  for (const run of runs.slice(0, flags.limit)) {
    const summary = await summarize(history, run).catch(unreadable);
    if (summary) briefs.push(brief(summary));
  }
  if (flags.json) return printJson(briefs);
  if (runs.length === 0)
    return print([
      `There are no runs${report ? ` of "${report}"` : ''} in ${history instanceof DiskHistory ? near(history.folder) : 'this queue'}.`,
    ]);
  await list(briefs);
  if (runs.length > flags.limit)
    print([`There are ${count(runs.length - flags.limit, 'older run')}. Raise --limit to see them.`]);
}

function brief({ name, runId, date, began, status, parts, files, mails, error }: RunSummary) {
  const uncertain = mails.flatMap(({ key, messageId, uncertain }) =>
    uncertain.map(({ address }) => ({ key, address, messageId })),
  );
  const sent = mails.filter((mail) => mail.status === 'sent').length;
  const left = parts.filter((part) => part.status !== 'done').length;
  return { name, runId, date, began, status, files: files.length, sent, left, uncertain, error };
}

async function list(runs: readonly ReturnType<typeof brief>[]): Promise<void> {
  const rows = runs.map(({ name, runId, date, status, files, sent, left }) => ({
    report: oneLine(name),
    run: oneLine(runId),
    date,
    status,
    files,
    sent,
    left,
  }));
  const table = Table.from(rows, { types: { report: 'text', run: 'text', date: 'text' } });
  process.stdout.write(String(await render(table, 'text')));
  // A message that a live run has in flight is not in doubt yet.
  const doubts = runs
    .filter(({ status }) => status !== 'running')
    .flatMap(({ name, runId, uncertain }) =>
      uncertain.map(({ key, address }) => `  ${name}, run ${runId}: ${key ? `${key}, ` : ''}${address}`),
    );
  if (doubts.length > 0) print(['', 'Uncertain, and sent again only by "tallypress run --resend":', ...doubts]);
}

function partDetail({ key, status, files, mail, error }: PartResult): string[] {
  const missed = (word: string, which: readonly { address: string; reason: string }[] = []) =>
    which.map(({ address, reason }) => `${word}${address}: ${reason}`);
  const lines = [
    ...files.map(({ path }) => `saved      ${near(path)}`),
    ...(mail?.messageId ? [`message    ${mail.messageId} ${mail.subject}`] : []),
    ...(mail?.status === 'skipped' ? ['no mail, since there are no rows'] : []),
    ...(mail?.accepted ?? []).map((address) => `sent       ${address}`),
    ...missed('refused    ', mail?.refused),
    ...missed('uncertain  ', mail?.uncertain),
    ...(error ? [`failed     ${error.message}`] : []),
  ];
  return ['', `${key === undefined ? 'All rows' : key || 'No key'}: ${status}`, ...lines.map((line) => `  ${line}`)];
}

function detail({ name, runId, date, status, began, updated, attempts, options, error, parts }: RunSummary): string[] {
  return [
    `${name}, ${date}, run ${runId}: ${status}`,
    `  ${count(attempts, 'attempt')}, from ${began} to ${updated}`,
    ...(Object.keys(options).length > 0 ? [`  options    ${JSON.stringify(options)}`] : []),
    ...(error ? [`  failed     ${error.message}`] : []),
    // What needs attention comes last, where a terminal leaves it in view.
    ...[...parts].sort((a, b) => Number(a.status !== 'done') - Number(b.status !== 'done')).flatMap(partDetail),
  ];
}

async function prune(history: History, runs: readonly Listed[], { prune: age = 0, unfinished, json }: HistoryFlags) {
  const before = Date.now() - age * DAY_MS;
  const [removed, kept] = [[] as object[], [] as object[]];
  for (const run of runs.filter(({ began }) => Date.parse(began) <= before)) {
    const summary = await summarize(history, run).catch(unreadable);
    if (!summary || Date.parse(summary.updated) > before) continue;
    const { name, runId, status } = summary;
    const goes = status === 'done' || (unfinished && status !== 'running');
    const gone = goes && (await history.remove(name, runId).then(() => true, unreadable));
    (gone ? removed : kept).push({ name, runId, status });
  }
  if (json) return printJson({ removed, kept });
  const hint = unfinished ? '' : ' Add --unfinished to remove those too.';
  print([
    `Removed ${count(removed.length, 'run')}.`,
    ...(kept.length > 0 ? [`Kept ${count(kept.length, 'unfinished run')}.${hint}`] : []),
  ]);
}
