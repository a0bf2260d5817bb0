import ExcelJS from 'exceljs';
import { describe, expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { read } from '../support/reading.ts';

const values = ({ rows }) => rows.map(Object.values);
const csv = (content, options) => read('a.csv', content, options);

/** Each cell is a value, or a value and its number format. */
async function book(rows) {
  const workbook = new ExcelJS.Workbook();
  const sheet = workbook.addWorksheet('First');
  for (const [row, cells] of rows.entries())
    for (const [column, cell] of cells.entries()) {
      const [value, numFmt] = [cell].flat();
      Object.assign(sheet.getCell(row + 1, column + 1), { value, numFmt });
    }
  return read('a.xlsx', Buffer.from(await workbook.xlsx.writeBuffer()));
}

describe('rows of totals', () => {
  const COSTS = 'Item,Amount\nRent,100\nFood,50\n';
  const long = (label) => `Item,Amount\n${range(1000, (at) => `${at % 2 ? 'Rent' : label},2\n`).join('')}`;

  test.each([
    ['above a note', `${COSTS}Total,150\n\nPrinted 2026-03-01,\n`, 4],
    ['with more in its label', `${COSTS}Total EUR,150\n`, 4],
    ['with no label', `${COSTS},150\n`, 4],
    ['in the middle', `${COSTS}Subtotal,150\nFuel,5\n`, 4],
    ['of a group', `${COSTS}North total,150\nFuel,5\nTea,1\nSouth total,6\n`, 4],
    ['labelled in its second cell', 'Area,Item,Amount\nN,a,"1,50"\nN,b,"2,25"\nN,Summe,"3,75"\n', 4],
    ['under many rows', `${long('Food')},2000\n`, 1002],
    ['under many that are none', `${long('Total Care')}Total EUR,2000\n`, 1002],
  ])('one %s warns', async (_, content, line) => {
    expect((await csv(content)).warnings).toMatchObject([{ code: 'TOTAL_ROW', line }]);
  });

  test.each([
    `${COSTS}Total Care,20\nSummer tyres,170\n`,
    `${COSTS},20\n`,
    'Area,Amount\nNorth,1\n,2\n,3\n',
    'Firm,City,Amount\nShell,Rome,1\nTotal,Paris,5\n',
  ])('%j has none', async (content) => {
    expect((await csv(content)).codes).toEqual([]);
  });

  test.each([
    ['SUM(B2:B3)', ['TOTAL_ROW']],
    ['SUBTOTAL(9,$B$2:$B$3)', ['TOTAL_ROW']],
    ['SUBTOTAL(109,Costs[Amount])', ['TOTAL_ROW']],
    ['SUM(C4:D4)', []],
    ['SUM(Other!B2:B3)', []],
  ])('the formula %s', async (formula, codes) => {
    const rows = [
      ['Item', 'Amount'],
      ['Rent', 100],
      ['Food', 50],
      ['All', { formula, result: 150 }],
    ];
    expect((await book(rows)).codes).toEqual(codes);
  });
});

test.each([
  ['host', ['192.168.100.200', '172.116.254.101'], []],
  ['Phone', ['612 345 678', '698 765 432'], []],
  ['contact', ['612 345 678', '698 765 432'], ['DOUBTFUL_TYPE']],
  ['Section', ['1.1', '1.9', '1.10'], []],
  ['heading', ['N', 'S'], []],
  ['axis', ['x', 'y'], []],
  ['day', ['26-03-01', '26-03-15', '26-03-31'], ['AMBIGUOUS_DATE']],
  ['sort code', ['20-10-15', '20-10-45'], ['AMBIGUOUS_DATE']],
  ['paid', ['Y', 'N', 'maybe'], ['MIXED_TYPES']],
])('%s %j stays text', async (name, cells, codes) => {
  const result = await csv(`${name},key\n${cells.map((cell) => `${cell},k\n`).join('')}`);
  expect([result.rows.map((row) => row[name]), result.codes]).toEqual([cells, codes]);
});

test.each([
  [['1.1', '1.10'], [1.1, 1.1], ['DOUBTFUL_TYPE']],
  [['1.5', '1.50', '2.10'], [1.5, 1.5, 2.1], []],
  [['1.200.100.000', '1.200.100.200'], [1_200_100_000, 1_200_100_200], []],
  [['612 345 678', '12 345'], [612_345_678, 12_345], []],
  [[' $10.00 ', ' $-   '], [10, 0], []],
  [['"2,50 €"', '-   €'], [2.5, 0], []],
  [['="00420"', '"=""10115"""', '=""'], ['00420', '10115', null], []],
])('%j is read as %j', async (cells, expected, codes) => {
  const result = await csv(`key,a\n${cells.map((cell) => `k,${cell}\n`).join('')}`);
  expect([result.rows.map(({ a }) => a), result.codes]).toEqual([expected, codes]);
});

test('a year of two digits may come first', async () => {
  expect(values(await csv('a\n26-03-01\n26/03/31\n', { dateOrder: 'ymd' }))).toEqual([['2026-03-01'], ['2026-03-31']]);
  expect(values(await csv('a\n26-03-01\n', { dateOrder: 'dmy' }))).toEqual([['2001-03-26']]);
  expect((await csv('a\n26/03/01\n')).warnings[0].message).toContain('--date-order ymd');
  expect((await failure(csv('a\n26-03-01\n', { types: { a: 'date' } }))).message).toContain('--date-order ymd');
});

test.each([
  ['due,ref\n03/04/2026,25.02.2026\n', 'due', '--date-order'],
  ['Artikel;Menge;Version\nNagel;1.200;1.5\nNiet;3.400;2.1\n', 'Menge', '--decimal-mark'],
  ['Ort;Breite;Preis\nBerlin;52.520;1,50\nRom;41.903;2,25\n', 'Breite', '--decimal-mark'],
])('in %j, the other column is too little to settle it', async (content, column, flag) => {
  expect((await csv(content)).warnings).toMatchObject([{ column, message: expect.stringContaining(flag) }]);
});

test.each([
  ['a;b\n1,250;2,5\n', 1.25],
  ['a;b\n1.200 €;2,5\n', 1200],
  ['a,b\n1.200,2.5\n', 1.2],
])('in %j, it is enough', async (content, a) => {
  expect(await csv(content, { header: 1 })).toMatchObject({ rows: [{ a }], codes: [] });
});

describe('number formats', () => {
  test.each([
    [420, '00000-0000', '00000-0420'],
    [420, '"No. "0000', 'No. 0420'],
    [123_456, '00-00', '1234-56'],
    [420, '[<=99999]00000;00000\\-0000', '00420'],
    [5_551_234, '[<=9999999]###\\-####;\\(###\\)\\ ###\\-####', '555-1234'],
    [2_025_551_234, '(000) 000-0000', '(202) 555-1234'],
    [1420, '#\\ ##0', 1420],
    [20, '00" h"', 20],
    [46_083.375, 'h:mm', '2026-03-02T09:00:00'],
    [1.5, 'h:mm', 129_600],
  ])('%d as %s is %j', async (value, format, a) => {
    expect(await book([['a'], [[value, format]]])).toMatchObject({ rows: [{ a }], codes: [] });
  });

  test.each([
    ['[$¥-804]', 'CNY'],
    ['[$¥-411]', 'JPY'],
    ['[$$-1009]', 'CAD'],
    ['[$$-en-AU]', 'AUD'],
    ['[$$-409]', 'USD'],
    ['[$kr.-406]', 'DKK'],
    ['[$$-2009]', undefined],
  ])('%s is %s', async (sign, unit) => {
    expect((await book([['a'], [[10, `${sign}#,##0.00`]]])).columns[0].unit).toBe(unit);
  });

  test('the dollars of two countries do not add up', async () => {
    expect(await book([['a'], [[10, '[$$-409]0.00']], [[20, '[$$-C09]0.00']]])).toMatchObject({
      columns: [{ type: 'text' }],
      warnings: [{ code: 'MIXED_UNITS', message: expect.stringContaining('(AUD)') }],
    });
  });
});

test.each([
  ['item,size,qty\nnail,",1\nscrew,5,2\nbolt,",3\n', [{ code: 'SWALLOWED_ROWS', line: 2 }]],
  ['item,qty,size\nnail,1,"\nbolt,3,"\n', [{ code: 'SWALLOWED_ROWS', line: 2 }]],
  ['name,address,qty\nAnn,"1 High St, Flat 2\nLeeds, UK",3\n', []],
])('ditto marks: %j', async (content, warnings) => {
  expect((await csv(content)).warnings).toMatchObject(warnings);
});

describe('the header', () => {
  test.each([
    ['Name,City,\nAnn,Paris,moved\nBob,Rome,2026\n', 'Name', ['Ann', 'Bob']],
    ['Name,Amount,\nAnn,1,\nBob,2,\n,,\nCy,pending,call back\nDan,4,\n', 'Name', ['Ann', 'Bob', 'Cy', 'Dan']],
    ['Name\nSmith, John\nCher\nDoe, Jane\n', 'Name', ['Smith, John', 'Cher', 'Doe, Jane']],
    ['Prices\nName, Price\nAnn, 1\nBob, 2\n', 'Name', ['Ann', 'Bob']],
    ['Report,March 2026\n\nName,City\nAnn,Paris\n', 'Name', ['Ann']],
    ['Account,Main\n\nName,City,Age\nAnn,Paris,30\n', 'Name', ['Ann']],
    [',Plan,,Actual,\nName,Q1,Q2,Q3,Q4\nAnn,1,2,3,4\n', 'Name', ['Ann']],
  ])('of %j is found', async (content, name, cells) => {
    expect((await csv(content)).rows.map((row) => row[name])).toEqual(cells);
  });

  test('is found under a dated title in a workbook', async () => {
    expect(await book([['Report', 'March 2026'], [], ['Name', 'City'], ['Ann', 'Paris']])).toMatchObject({
      rows: [{ Name: 'Ann', City: 'Paris' }],
      codes: ['SKIPPED_TITLE'],
    });
  });

  test.each([
    ['Report,Sales\n\nName,City\nAnn,Paris\n', ['DOUBTFUL_HEADER']],
    ['Name,Age\n\nAnn,30\nBob,40\n', []],
    ['Name,City\n\nAnn,Paris\n\nBob,Rome\n', []],
    ['"First\nname",City\nAnn,Paris\nBob,Rome\n', []],
  ])('of %j is the first line, with a warning if that may be a title', async (content, codes) => {
    const result = await csv(content);
    expect([result.rows.length, result.codes]).toEqual([2, codes]);
  });
});
