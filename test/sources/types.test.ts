import { render } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/calls.ts';
import { read } from '../support/reading.ts';

async function column(cells, options) {
  const result = await read('a.tsv', `key\ta\n${cells.map((cell) => `k\t${cell}`).join('\n')}`, options);
  const { name: _, ...type } = result.columns[1];
  return { ...result, type, values: result.rows.map(({ a }) => a) };
}

describe('spellings', () => {
  test.each([
    [['1', '-20', '+3'], { type: 'integer' }, [1, -20, 3]],
    [['136.50', '.5', '−7'], { type: 'decimal', scale: 2 }, [136.5, 0.5, -7]],
    [['1,234,567', '1,200'], { type: 'integer' }, [1234567, 1200]],
    [['1.234,5', '1.200'], { type: 'decimal', scale: 1 }, [1234.5, 1200]],
    [['1 234,50', '12,00-'], { type: 'decimal', scale: 2 }, [1234.5, -12]],
    [["CHF 1'234.50", '5'], { type: 'decimal', scale: 2, unit: 'CHF' }, [1234.5, 5]],
    [['₹12,34,567.00'], { type: 'decimal', scale: 2, unit: 'INR' }, [1234567]],
    [['($45.10)', '$ (1.00)', '-$2', '$-3'], { type: 'decimal', scale: 2, unit: 'USD' }, [-45.1, -1, -2, -3]],
    [['12.5%', '7 %', '0'], { type: 'decimal', scale: 3, unit: '%' }, [0.125, 0.07, 0]],
    [['１２３４．５０'], { type: 'decimal', scale: 2 }, [1234.5]],
    [['1.5e-7', '2E+3'], { type: 'float' }, [1.5e-7, 2000]],
    [['0.30000000000000004'], { type: 'float' }, [0.30000000000000004]],
    [['12345678901234567.89', '1'], { type: 'bigdecimal', scale: 2 }, ['12345678901234567.89', '1.00']],
    [['TRUE', 'false'], { type: 'boolean' }, [true, false]],
    [['Y', 'n'], { type: 'boolean' }, [true, false]],
    [
      ['2026/3/1', '1 Mar 2026', 'Sunday, March 1st, 2026', '1. März 2026', '01-MAR-2026'],
      { type: 'date' },
      Array(5).fill('2026-03-01'),
    ],
    [['01/02/2026', '25/02/2026'], { type: 'date' }, ['2026-02-01', '2026-02-25']],
    [['01.02.2026'], { type: 'date' }, ['2026-02-01']],
    [
      ['3/25/2026 12:05 AM', '2026-03-01', '2026-03-01 08:30:15.250 UTC', '2026-03-01T08:30+0530'],
      { type: 'datetime' },
      ['2026-03-25T00:05:00', '2026-03-01T00:00:00', '2026-03-01T08:30:15.250Z', '2026-03-01T08:30:00+05:30'],
    ],
    [
      ['110:30', '-0:00:15', '2:30 PM', '1h 30m', '1h30', '45 min', 'PT1H30M'],
      { type: 'duration' },
      [397_800, -15, 52_200, 5400, 5400, 2700, 5400],
    ],
  ])('%j', async (cells, type, values) => {
    const result = await column(cells);
    expect([result.type, result.values, result.codes]).toEqual([type, values, []]);
  });

  test.each([
    [['00420', '10115']],
    [['12e3']],
    [['+4930123456']],
    [['1.8.5', '1.2.10']],
    [['NO', 'NO']],
    [['NA', 'DE']],
    [['5m', '3D']],
    [['2026-02-30']],
    [['1,2,3']],
    [['192.168.0.1']],
  ])('%j stays text, with no warning', async (cells) => {
    expect(await column(cells)).toMatchObject({ type: { type: 'text' }, values: cells, codes: [] });
  });

  test('a currency or percent sign is shown again', async () => {
    expect(await render((await read('a.csv', 'a,b\n€1.50,12.5%\n')).table, 'text', { totals: { b: 'avg' } })).toMatch(
      /€1\.50 +12\.5%/,
    );
  });
});

describe('what is doubtful warns, and names the way to settle it', () => {
  test.each([
    [
      ['01/02/2026', '03/04/2026'],
      'AMBIGUOUS_DATE',
      '--date-order',
      { dateOrder: 'mdy' },
      ['2026-01-02', '2026-03-04'],
    ],
    [['1.200', '950'], 'AMBIGUOUS_NUMBER', '--decimal-mark', { decimalMark: ',' }, [1200, 950]],
    [['1.50', '2.50', 'tbd'], 'MIXED_TYPES', '"tbd"', { nulls: ['tbd'] }, [1.5, 2.5, null]],
    [['$1.50', '€2.50'], 'MIXED_UNITS', 'different units', { types: { a: 'decimal' } }, [1.5, 2.5]],
  ])('%j', async (cells, code, remedy, options, settled) => {
    expect(await column(cells)).toMatchObject({
      values: cells,
      warnings: [{ code, column: 'a', message: expect.stringContaining(remedy) }],
    });
    expect((await column(cells, options)).values).toEqual(settled);
  });

  test('another column can settle it', async () => {
    const result = await read('a.csv', 'a;b;c;d\n1.200;1.002,5;01/02/2026;02/25/2026\n');
    expect([result.rows, result.codes]).toEqual([[{ a: 1200, b: 1002.5, c: '2026-01-02', d: '2026-02-25' }], []]);
  });

  test('between commas, the point is taken for the decimal mark', async () => {
    expect(await read('a.csv', 'a,b\n1.200,"1,200"\n')).toMatchObject({
      rows: [{ a: 1.2, b: 1200 }],
      codes: ['AMBIGUOUS_NUMBER', 'AMBIGUOUS_NUMBER'],
    });
  });

  test('null markers, two-digit years and counts of days', async () => {
    expect(await column(['1', 'N/A'])).toMatchObject({
      values: [1, null],
      warnings: [{ code: 'GUESSED_NULL', line: 3 }],
    });
    expect(await column(['25/02/26', '25/02/69'])).toMatchObject({
      values: ['2026-02-25', '1969-02-25'],
      codes: ['GUESSED_CENTURY'],
    });
    expect(await read('a.csv', 'date\n46082\n')).toMatchObject({ rows: [{ date: 46082 }], codes: ['DOUBTFUL_TYPE'] });
    expect((await read('a.csv', 'date\n46082\n', { types: { date: 'date' } })).rows).toEqual([{ date: '2026-03-01' }]);
  });

  test('money spoilt by one word cannot be totalled', async () => {
    const { table } = await column(['1.50', 'about 2', '3.00']);
    expect((await failure(render(table, 'text', { totals: { a: 'sum' } }))).message).toContain('a text column');
  });
});

describe('declared types', () => {
  test.each([
    ['decimal', ['1', 'x'], '"x" is not a decimal number'],
    ['integer', ['1', '1.5'], '"1.5" is not a whole number'],
    ['decimal', ['1', '12345678901234567.89'], 'at most 15 digits'],
    ['date', ['2026-03-01', '2026-03-01 08:30'], 'is not a date'],
    ['integer', ['1', ''], '"integer?"'],
    ['date', ['2026-03-01', '01/02/2026'], '--date-order'],
  ])('%s is strict about %j', async (type, cells, message) => {
    expect(await failure(column(cells, { types: { a: type } }))).toMatchObject({
      code: 'INVALID_VALUE',
      line: 3,
      column: 'a',
      message: expect.stringContaining(message),
    });
  });

  test('take what inference would leave as text, and round to a scale', async () => {
    expect((await column(['007', '12e3'], { types: { a: 'integer' } })).values).toEqual([7, 12_000]);
    expect((await column(['1', '0'], { types: { a: 'boolean' } })).values).toEqual([true, false]);
    expect((await column(['1.005', '2.5'], { types: { a: { type: 'decimal', scale: 2 } } })).values).toEqual([
      1.01, 2.5,
    ]);
    expect((await failure(column(['1'], { types: { A: 'text' } }))).message).toContain('Did you mean "a"?');
  });

  test('a tolerant one keeps the odd cell as text, out of aggregates and after the rest, with a warning', async () => {
    const { table, warnings } = await column(['2.50', 'tbd', '1.00'], {
      types: { a: { type: 'decimal', tolerant: true } },
    });
    expect(warnings).toMatchObject([{ code: 'ODD_CELL', line: 3, column: 'a' }]);
    expect(table.summarize({ a: 'avg' }).rows).toEqual([{ a: 1.75 }]);
    expect(await render(table.sortBy('a').select('a'), 'csv')).toBe('a\n1.00\n2.50\ntbd\n');
  });
});
