// Tallypress beside its peers. In each round every contestant runs once, so that all meet the same conditions.
import { execFileSync } from 'node:child_process';
import { CLI, here, ledger, median, printHeader, printRow, scratch, summary, time, timed } from './measure.mjs';
import { assertRows, assertSummary } from './verify.mjs';

const summarize = ['--group-by', 'region', '--total', 'amount', '--summarize'];

/** `peers` are scripts in peers/. A `limit` is shown for scale. */
export const CONTESTS = {
  'pdf-10k': { title: 'PDF, 10,000 rows', rows: 1e4, to: 'pdf', peers: ['jspdf-autotable', 'pdfmake', 'pdfkit'] },
  'pdf-100k': { title: 'PDF, 100,000 rows', rows: 1e5, to: 'pdf', peers: ['jspdf-autotable'], rounds: 3 },
  'warm-table': {
    title: 'PDF of 20 rows, warm',
    rows: 20,
    to: 'pdf',
    peers: ['pdfmake-warm'],
    warm: 'table',
    rounds: 3,
  },
  'warm-invoice': {
    title: 'Invoice of 20 lines, warm',
    rows: 20,
    to: 'pdf',
    peers: ['pdfmake-warm'],
    warm: 'invoice',
    rounds: 3,
  },
  xlsx: { title: 'XLSX, 100,000 rows', rows: 1e5, to: 'xlsx', peers: ['exceljs', 'sheetjs'] },
  csv: { title: 'CSV to CSV, 1M rows', rows: 1e6, to: 'csv', peers: ['csv'] },
  summarize: {
    title: '`--summarize`, 1M rows',
    rows: 1e6,
    to: 'csv',
    peers: ['arquero', 'duckdb'],
    limit: 'duckdb',
    flags: summarize,
  },
  text: { title: 'Text, 100,000 rows', rows: 1e5, to: 'txt', peers: ['table'] },
};

function assertInvoice(file, rows) {
  const text = execFileSync('pdftotext', ['-layout', file, '-'], { encoding: 'utf8' });
  const lines = text.match(/^.* \d+ +€[\d,.]+ +(19% +)?€[\d,.]+$/gm) ?? [];
  if (lines.length !== rows) throw new Error(`${file} holds ${lines.length} of ${rows} lines.`);
}

async function runContest({ title, rows, to, peers, limit, flags = [], warm, rounds = 5 }, mostRounds) {
  const [input, output] = [await ledger(rows), scratch(`output.${to}`)];
  const ours = warm ? [here('ours/warm.mjs'), input, output, warm] : [CLI, 'render', input, '-o', output, ...flags];
  const entrants = [ours, ...peers.map((peer) => [here(`peers/${peer}.mjs`), input, output, ...(warm ? [warm] : [])])];
  const runs = entrants.map(() => []);
  for (let round = 0; round < Math.min(rounds, mostRounds); round++) {
    for (const [at, args] of entrants.entries()) {
      const run = timed(args);
      runs[at].push(warm ? { ...run, seconds: Number(run.stdout) } : run);
      if (round > 0) continue;
      if (flags === summarize) assertSummary(output, input);
      else (warm === 'invoice' ? assertInvoice : assertRows)(output, rows);
    }
  }
  const shown = (each) => `${time(summary(each).seconds)}, ${summary(each).megabytes} MB`;
  for (const [at, peer] of peers.entries()) {
    const ratio = median(runs[at + 1].map(({ seconds }, round) => seconds / runs[0][round].seconds));
    const name =
      peer.replace('-warm', '').replace(/^csv$/, 'csv-parse and csv-stringify') +
      (peer === limit ? ' (native, the limit)' : '');
    printRow(at === 0 ? title : '', at === 0 ? shown(runs[0]) : '', name, shown(runs[at + 1]), `${ratio.toFixed(1)}×`);
  }
}

export async function runContests(names, mostRounds) {
  printHeader('Work', 'Tallypress', 'Peer', 'Its time and peak', 'Ratio');
  for (const name of names) await runContest(CONTESTS[name], mostRounds);
}
