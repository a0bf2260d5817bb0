import { spawnSync } from 'node:child_process';
import { createWriteStream, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { ledgerCsv } from './ledger.mjs';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const CLI = here('../dist/cli/main.js');

const folder = mkdtempSync(join(tmpdir(), 'tallypress-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
export const scratch = (name) => join(folder, name);

/** The path of a ledger with so many rows. */
export async function ledger(rows) {
  const file = scratch(`ledger-${rows}.csv`);
  if (!existsSync(file)) await pipeline(ledgerCsv(rows), createWriteStream(file));
  return file;
}

/** Runs Node once, from start to exit. */
export function timed(args) {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ['--require', here('peak.cjs'), ...args], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${output[2]}`);
  return { seconds, megabytes: Number(output[3]) / 1024, stdout: output[1] };
}

export const median = (values) => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];

export const time = (seconds) =>
  seconds < 0.3 ? `${(seconds * 1000).toFixed(seconds < 0.1 ? 1 : 0)} ms` : `${seconds.toFixed(2)} s`;

/** The median time and the highest peak of several runs. */
export const summary = (runs) => ({
  seconds: median(runs.map(({ seconds }) => seconds)),
  megabytes: Math.round(Math.max(...runs.map(({ megabytes }) => megabytes))),
});

export const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHeader(...titles) {
  console.log();
  printRow(...titles);
  printRow(...titles.map(() => '---'));
}
