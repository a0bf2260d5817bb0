// What Tallypress promises of itself: flat memory, linear time, a quick start and a live event loop.
import { readFileSync } from 'node:fs';
import { connect } from '../dist/index.js';
import { CLI, here, ledger, median, printHeader, printRow, scratch, time, timed } from './measure.mjs';
import { assertRows } from './verify.mjs';

const FIVE = ['txt', 'html', 'csv', 'pdf', 'xlsx'];
const SIZES = [1e5, 1e6];

async function scaleOf(source, argsFor) {
  printHeader(`From ${source}, with a total`, '100,000 rows', '1M rows', 'Growth');
  for (const extension of FIVE) {
    const output = scratch(`output.${extension}`);
    const runs = [];
    for (const rows of SIZES) {
      runs.push(timed(await argsFor(rows, output)));
      assertRows(output, rows);
    }
    const cells = runs.map(({ seconds, megabytes }) => `${time(seconds)}, ${Math.round(megabytes)} MB`);
    printRow(extension, ...cells, `${(runs[1].seconds / runs[0].seconds).toFixed(1)}×`);
  }
}

const scale = () =>
  scaleOf('a file', async (rows, output) => [CLI, 'render', await ledger(rows), '--total', 'amount', '-o', output]);

async function cursor() {
  const url = process.env.TEST_POSTGRES_URL;
  if (!url) return console.log('\nSkipped the cursor: set TEST_POSTGRES_URL.');
  const db = await connect(url);
  const table = `tallypress_bench_${process.pid}`;
  await db.execute(`create unlogged table ${table} (id int primary key, date date, region text, customer text, item text,
    qty int, price numeric(8, 2), amount numeric(10, 2))`);
  try {
    const lines = readFileSync(await ledger(1e6), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    // A line of this CSV is also a row literal.
    for (let at = 0; at < lines.length; at += 50_000) {
      const insert = `insert into ${table} select (line).* from (select ('(' || text || ')')::${table} as line
        from unnest(string_to_array(?, E'\\n')) as text offset 0) as lines`;
      await db.execute(insert, [lines.slice(at, at + 50_000).join('\n')]);
    }
    await scaleOf('a PostgreSQL cursor', (rows, output) => [
      here('ours/cursor.mjs'),
      url,
      `select * from ${table} where id <= ${rows} order by id`,
      output,
    ]);
  } finally {
    await db.execute(`drop table ${table}`);
    await db.close();
  }
}

async function operations() {
  printHeader('In memory', '100,000 rows', '1M rows', 'Growth', 'Heap held at 1M, with the table', 'Peak at 1M');
  for (const name of ['load', 'group', 'sort', 'join']) {
    const runs = [];
    for (const rows of SIZES) runs.push(timed(['--expose-gc', here('ours/operations.mjs'), await ledger(rows), name]));
    const [small, large] = runs.map((run) => ({
      ...JSON.parse(run.stdout),
      ...(name === 'load' && { seconds: run.seconds }),
    }));
    printRow(
      name,
      time(small.seconds),
      time(large.seconds),
      `${(large.seconds / small.seconds).toFixed(1)}×`,
      `${Math.round(large.held)} MB`,
      `${Math.round(runs[1].megabytes)} MB`,
    );
  }
}

async function startUp() {
  const [bare, ours, input] = [[], [], await ledger(20)];
  for (let round = 0; round < 51; round++) {
    bare.push(timed(['-e', '0']).seconds);
    ours.push(timed([CLI, 'render', input]).seconds);
  }
  printHeader('Start-up', '`node -e 0`', '20 rows to text', 'Difference');
  printRow('Median of 51', time(median(bare)), time(median(ours)), time(median(ours) - median(bare)));
}

async function timer() {
  printHeader('The latest tick of a 10 ms timer, 300,000 rows', ...FIVE);
  const input = await ledger(3e5);
  for (const how of ['stream', 'table'])
    printRow(
      `From a ${how}`,
      ...FIVE.map((to) => time(Number(timed([here('ours/timer.mjs'), input, scratch(`output.${to}`), how]).stdout))),
    );
}

async function invoices() {
  const used = JSON.parse(timed(['--expose-gc', here('ours/invoices.mjs'), await ledger(20)]).stdout);
  printHeader('Memory in use', 'After 1,000 invoices', 'After 10,000');
  printRow('Heap and buffers', ...used.map((megabytes) => `${megabytes.toFixed(1)} MB`));
}

const burst = () => console.log(`\n${timed([here('burst.mjs')]).stdout.trim()}`);

export const PROMISES = { 'start-up': startUp, scale, cursor, operations, timer, invoices, burst };
