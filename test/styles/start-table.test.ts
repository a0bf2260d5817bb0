import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { render, startTable, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { FIVE, shownLines } from '../support/formats.ts';
import { attributeOf, elements, textOf } from '../support/html.ts';

const rows = range(1200, (at) => ({ team: at < 700 ? 'Red' : 'Blue', item: `item ${at}`, amount: at + 0.25 }));
const totals = { amount: 'sum' };

function sink() {
  const stream = new PassThrough({ encoding: 'utf8' });
  const seen = { stream, text: '' };
  stream.on('data', (text) => {
    seen.text += text;
  });
  return seen;
}

test.each(FIVE)('pushed rows give the same %s as a table', async (format) => {
  const file = join(folder(), 'pushed');
  const table = startTable(file, { format, totals, groupBy: ['team'] });
  const reused = {};
  for (const row of rows) await table.add(Object.assign(reused, row));
  expect(existsSync(file)).toBe(false);
  await table.finish();
  const whole = await render(Table.from(rows).groupBy('team'), format, { totals });
  expect(await shownLines(format, readFileSync(file))).toEqual(await shownLines(format, whole));
});

test('a row keeps its style through batches, awaited or not, and beats the stylist', async () => {
  const out = sink();
  const options = {
    format: 'html',
    rowStyles: { late: { color: 'red' } },
    stylist: () => ({ color: 'blue', italic: true }),
  };
  const table = startTable(out.stream, options);
  for (const [at, row] of rows.entries()) table.add(row, at % 550 === 1 && 'late');
  await table.finish();
  const late = elements(out.text, 'tr').filter((row) => attributeOf(row, 'class') === 'row-late');
  expect(late.map((row) => textOf(row.childNodes[1]))).toEqual(['item 1', 'item 551', 'item 1101']);
  expect(attributeOf(late[0].childNodes[0], 'style')).toBe('font-style: italic; color: #ff0000');
  expect(out.stream.writableEnded).toBe(false);
});

test.each([[[]], [['team']]])('live, each row is out when add resolves (grouped by %j)', async (groupBy) => {
  const out = sink();
  const table = startTable(out.stream, { live: true, totals, groupBy });
  for (const row of rows.slice(698, 702)) {
    await table.add(row);
    expect(out.text.trimEnd().split('\n').at(-1)).toMatch(new RegExp(`${row.item} +${row.amount}$`));
  }
  await table.finish();
  expect(out.text).toMatch(/Total +2,799.00\n$/);
});

test('a reader that takes nothing holds the writer back', async () => {
  const table = startTable(new Writable({ write() {} }), { format: 'csv' });
  let added = 0;
  while ((await Promise.race([table.add(rows[0]), sleep(500, 'held')])) !== 'held' && added < 50_000) added++;
  expect(added).toBeLessThan(10_000);
});

test('with no rows, declared types give the header', async () => {
  const out = sink();
  await startTable(out.stream, { format: 'csv', types: { item: 'text', amount: 'decimal' } }).finish();
  expect(out.text).toBe('item,amount\n');
});

test('a failure reaches add and finish, and leaves no file', async () => {
  const place = folder();
  const table = startTable(join(place, 'a.csv'), { live: true, types: { amount: 'decimal' } });
  await table.add(rows[0]);
  expect((await failure(table.add({ ...rows[1], amount: 'much' }))).message).toMatch(/Row 2.*"much"/i);
  expect((await failure(table.finish())).code).toBe('INVALID_VALUE');
  expect(readdirSync(place)).toEqual([]);
});

test('abort leaves no file, and nothing can be added after finish', async () => {
  const place = folder();
  const aborted = startTable(join(place, 'a.csv'), { live: true });
  await aborted.add(rows[0]);
  await aborted.abort();
  expect([readdirSync(place), (await failure(aborted.add(rows[1]))).code]).toEqual([[], 'ABORTED']);
  const finished = startTable(join(place, 'b.csv'));
  await finished.finish();
  expect((await failure(finished.add(rows[0]))).code).toBe('STREAM_CONSUMED');
});

test('a bad target or option is refused at the start', async () => {
  expect((await failure(() => startTable('a.pfd'))).code).toBe('UNKNOWN_FORMAT');
  expect((await failure(() => startTable(42))).message).toContain('a file or a writable stream');
  expect((await failure(() => startTable('a.csv', { totls: {} }))).message).toContain('Did you mean "totals"?');
});

test('one object may be refilled with the style of every row', async () => {
  const seen = sink();
  const table = startTable(seen.stream);
  const style = { cells: { word: {} } };
  for (const letters of ['upper', 'lower']) {
    style.cells.word.case = letters;
    await table.add({ word: 'Ab' }, style);
  }
  await table.finish();
  expect(await shownLines('text', seen.text)).toEqual(['word', 'AB', 'ab']);
});
