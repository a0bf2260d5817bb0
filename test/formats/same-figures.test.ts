import { readTable, render, streamTable, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { draw, failure, range, tallypress } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { csvRows, FIVE, SHOWN, shownLines } from '../support/formats.ts';
import { readXlsx } from '../support/xlsx.ts';

const PEOPLE = [...SHOWN, 'xlsx'];
const lines = async (data, format, options) =>
  shownLines(format, await render(data, format, { page: { footer: null }, ...options }));

describe.each(PEOPLE)('groups and totals in %s', (format) => {
  const grouping = Table.from([
    { area: 'N', town: 'a', item: 'i1', n: 1 },
    { area: 'N', town: 'a', item: 'i2', n: 2 },
    { area: 'S', town: 'c', item: 'i4', n: 20 },
    { area: 'N', town: 'b', item: 'i3', n: 9 },
  ]).groupBy('area', 'town');

  test('every total comes from the rows, so averages are right at each level', async () => {
    const shown = (await lines(grouping, format, { totals: { n: 'avg' } })).map((line) =>
      line.replace(/\.00$|(\.5)0$/, '$1'),
    );
    expect(shown.join('|')).toBe(
      'item n|N|a|i1 1|i2 2|a total 1.5|b|i3 9|b total 9|N total 4|S|c|i4 20|c total 20|S total 20|Total 8',
    );
  });

  test.each([
    ['offset', 'item n|N|a|i1 1|i2 2|b|i3 9|S|c|i4 20'],
    ['inline', 'N|a|item n|i1 1|i2 2|b|item n|i3 9|S|c|item n|i4 20'],
    ['justified', 'area town item n|N a i1 1|i2 2|b i3 9|S c i4 20'],
    ['separated', 'area town item n|N a i1 1|i2 2|b i3 9|S c i4 20'],
    ['raw', 'area town item n|N a i1 1|N a i2 2|N b i3 9|S c i4 20'],
    [['inline', 'justified'], 'N|town item n|a i1 1|i2 2|b i3 9|S|town item n|c i4 20'],
  ])('the %s style', async (style, expected) => {
    expect((await lines(grouping, format, { grouping: { style } })).join('|')).toBe(expected);
  });

  test('a total under the first column still has its label', async () => {
    expect(await lines([{ n: 1 }, { n: 2 }], format, { totals: { n: 'sum' } })).toEqual(['n', '1', '2', 'Total 3']);
  });

  test('spans and spanning headers lose no cell', async () => {
    const rows = [
      { a: 'wide', b: null, c: 1 },
      { a: 'stopped', b: 'kept', c: 2 },
    ];
    const shown = await lines(rows, format, {
      columns: { a: { span: () => 3 } },
      spanningHeaders: { Over: ['b', 'c'] },
    });
    expect(shown.slice(-2)).toEqual(['wide 1', 'stopped kept 2']);
    expect(shown[0]).toContain('Over');
  });

  test('the shared words all show', async () => {
    const content = await draw(format, (f) => {
      f.heading('Title', { subtitle: 'Sub' });
      f.text('<b>*plain*</b>');
      f.rule();
      f.markdown('Some **strong** words &amp; more');
      f.pageBreak();
      f.fields({ Label: 'value' });
    });
    expect(await shownLines(format, content)).toEqual(
      expect.arrayContaining(['Title', 'Sub', '<b>*plain*</b>', 'Some strong words & more', 'Label value']),
    );
  });
});

describe.each(FIVE)('in %s', (format) => {
  test('three lines of 0.333 h at 25.00 are 8.33 each and 24.99 in all', async () => {
    const table = Table.from(range(3, () => ({ hours: 0.333 }))).addColumn('amount', ({ hours }) => hours * 25, {
      type: 'decimal',
      scale: 2,
    });
    expect(await lines(table, format, { totals: { amount: 'sum' }, csv: { totals: true } })).toEqual([
      'hours amount',
      ...range(3, () => '0.333 8.33'),
      'Total 24.99',
    ]);
  });

  test('codes are unchanged', async () => {
    const table = await readTable({ text: 'a,b,c,d\n00420,12e3,9007199254740993,+4930123456\n' });
    expect((await lines(table, format))[1]).toBe('00420 12e3 9007199254740993 +4930123456');
  });

  test('an empty table keeps its header, and an empty list renders', async () => {
    expect(await lines(Table.from([], { types: { a: 'text', b: 'integer' } }), format)).toEqual(['a b']);
    expect(await lines([], format, { totals: { a: 'sum' } })).toEqual([]);
  });

  test('a file gives the same streamed and loaded, though its last row is the widest', async ({ onTestFinished }) => {
    process.env.SOURCE_DATE_EPOCH = '0';
    onTestFinished(() => void delete process.env.SOURCE_DATE_EPOCH);
    const path = file('a.csv', `name,n\n${'short,1\n'.repeat(9000)}a much longer name than the others,123456789.25\n`);
    const [streamed, loaded] = [await render(streamTable(path), format), await render(await readTable(path), format)];
    const seen = (content) => (format === 'xlsx' ? readXlsx(content).xml : Buffer.from(content).toString('base64'));
    expect(seen(streamed) === seen(loaded)).toBe(true);
  });

  test("a cursor's late, wide cells are never cut", async () => {
    function* rows() {
      yield* range(1000, () => ({ word: 'a', n: 1 }));
      yield { word: 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxx', n: 123456789 };
    }
    const all = (await lines(rows(), format, { table: { width: 'fit' } })).join('\n');
    expect(all).toContain('123456789');
    expect(all.replace(/[^x]/g, '')).toHaveLength(30);
  });

  test("the machine's time zone and language change nothing", async () => {
    const path = file('a.csv', 'day,at,n\n2026-03-01,2026-03-01 00:30,1234.5\n');
    const run = (TZ, LC_ALL) =>
      tallypress(['render', path, '--format', format], { env: { TZ, LC_ALL, SOURCE_DATE_EPOCH: '1767600000' } });
    const [utc, ...others] = await Promise.all([
      run('UTC', 'C'),
      run('Pacific/Auckland', 'de_DE.UTF-8'),
      run('America/Los_Angeles', 'ar_EG.UTF-8'),
    ]);
    expect((await shownLines(format, utc.bytes))[1]).toMatch(
      format === 'xlsx' ? /^46082 46082\.0208/ : /^2026-03-01 2026-03-01[T ]00:30/,
    );
    for (const other of others) expect(other.bytes.equals(utc.bytes)).toBe(true);
  });
});

test('13 shifts of 8:30 are 110:30', async () => {
  const table = await readTable({ text: `day,hours\n${'x,8:30\n'.repeat(13)}` });
  const options = { totals: { hours: 'sum' }, csv: { totals: true } };
  for (const format of [...SHOWN, 'csv']) expect((await lines(table, format, options)).at(-1)).toBe('Total 110:30');
  expect(readXlsx(await render(table, 'xlsx', options)).cells.at(-1)[1]).toMatchObject({
    value: 110.5 / 24,
    format: '[h]:mm',
  });
});

test('CSV and JSON are for programs: names, plain values, no title and no totals', async () => {
  const grouping = Table.from([{ n: 1234.5, g: 'x', at: new Date(0), big: 2n ** 64n, f: Number.NaN }]).groupBy('g');
  const options = {
    title: 'T',
    totals: { n: 'sum' },
    locale: 'de-DE',
    columns: { n: { title: 'N', format: 'currency' } },
    grouping: { style: 'inline' },
  };
  expect(csvRows(await render(grouping, 'csv', options))).toEqual([
    ['n', 'g', 'at', 'big', 'f'],
    ['1234.5', 'x', '1970-01-01T00:00:00.000Z', '18446744073709551616', 'NaN'],
  ]);
  expect(JSON.parse(await render(grouping, 'json', options))).toEqual([
    { n: 1234.5, g: 'x', at: '1970-01-01T00:00:00.000Z', big: '18446744073709551616', f: 'NaN' },
  ]);
  expect(await render([], 'json')).toBe('[]\n');
});

test('spanning headers must cover neighbours', async () => {
  expect(
    (await failure(render([{ a: 1, b: 2, c: 3 }], 'text', { spanningHeaders: { X: ['a', 'c'] } }))).message,
  ).toContain('side by side');
});
