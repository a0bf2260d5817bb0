import fc from 'fast-check';
import { render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { draw, failure, range, warnings } from '../support/calls.ts';

const one = (value, types) => Table.from([{ a: value }], { types: types && { a: types } });
const money = (cents) =>
  `${cents < 0n ? '-' : ''}${String(cents < 0n ? -cents : cents)
    .padStart(3, '0')
    .replace(/..$/, '.$&')}`;
const shown = async (value, options, call) =>
  (await draw('text', (f) => f.text(f.display(value, options)), call)).trim();

describe('types of JavaScript values', () => {
  test.each([
    [[1, 2], { type: 'integer' }],
    [[1, 2.25], { type: 'decimal', scale: 2 }],
    [[0.1 + 0.2], { type: 'decimal', scale: 1 }],
    [[1 / 3], { type: 'float' }],
    [[1.5, Number.NaN], { type: 'float' }],
    [[2n ** 70n, 1], { type: 'bigdecimal', scale: 0 }],
    [[true, null], { type: 'boolean' }],
    [['2026-03-01'], { type: 'date' }],
    [['2026-02-30'], { type: 'text' }],
    [['2026-03-01T08:30', new Date(0)], { type: 'datetime' }],
    [['12', '8:30'], { type: 'text' }],
    [[null], { type: 'text' }],
  ])('%o is %o', (values, expected) => {
    expect(Table.from(values.map((a) => ({ a }))).columns).toEqual([{ name: 'a', ...expected }]);
  });

  test('a column of mixed kinds becomes text, with a warning', () => {
    const { list, onWarning } = warnings();
    expect(Table.from([{ a: 'x' }, { a: 5 }], { onWarning }).rows).toEqual([{ a: 'x' }, { a: '5' }]);
    expect(list).toMatchObject([{ code: 'MIXED_TYPES', column: 'a', message: expect.stringContaining('Row 2') }]);
  });

  test('getters, missing keys, nested values and __proto__ are ordinary columns', () => {
    class Order {
      qty = 2;
      get total() {
        return this.qty * 3;
      }
    }
    expect(Table.from([new Order(), { tags: ['a'] }]).rows).toEqual([
      { qty: 2, total: 6, tags: null },
      { qty: null, total: null, tags: '["a"]' },
    ]);
    const odd = Table.from([JSON.parse('{"__proto__": 1, "constructor": 2}'), {}]).addColumn('b', () => 3);
    expect(JSON.stringify(odd)).toBe(
      '[{"__proto__":1,"constructor":2,"b":3},{"__proto__":null,"constructor":null,"b":3}]',
    );
  });

  test('declared types convert strings and refuse misfits', async () => {
    expect(one('136.50', 'decimal')).toMatchObject({ rows: [{ a: 136.5 }], columns: [{ scale: 2 }] });
    expect(one('8:30', 'duration').rows).toEqual([{ a: 30_600 }]);
    expect(one(null, 'date?').rows).toEqual([{ a: null }]);
    expect((await failure(() => one(null, 'date'))).message).toContain('"date?"');
    expect(await failure(() => one(1.5, 'integer'))).toMatchObject({ code: 'INVALID_VALUE', column: 'a' });
    expect((await failure(() => one(new Date('2026-03-01T23:00:00Z'), 'date'))).code).toBe('INVALID_VALUE');
    expect((await failure(() => Table.from([{ amount: 1 }], { types: { amuont: 'integer' } }))).message).toContain(
      'Did you mean "amount"?',
    );
  });
});

describe('exact arithmetic', () => {
  test.each([
    [1.005, 1.01],
    [-1.005, -1.01],
    [1.15 * 0.7, 0.81],
    [1.5 * 10.03, 15.05],
    [0.333 * 25, 8.33],
    [-0.001, 0],
  ])('%d rounds to %d', (value, rounded) => {
    expect(one(0).addColumn('b', () => value, { type: 'decimal', scale: 2 }).rows[0].b).toBe(rounded);
  });

  test('totals equal those of integer arithmetic, at any size', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.bigInt({ min: -(10n ** 15n) + 1n, max: 10n ** 15n - 1n }), { minLength: 1, maxLength: 40 }),
        async (cents) => {
          const table = Table.from(
            cents.map((each) => ({ a: money(each) })),
            { types: { a: 'decimal' } },
          );
          const csv = await render(table, 'csv', { totals: { a: 'sum' }, csv: { totals: true } });
          expect(csv.trim().split('\n').at(-1)).toBe(`Total,${money(cents.reduce((a, b) => a + b))}`);
        },
      ),
    );
  });

  test('a sum that outgrows a number is refused by sum(), and widens a summary', async () => {
    const table = Table.from(range(101, () => ({ a: 9999999999999.99 })));
    expect(await failure(() => table.sum('a'))).toMatchObject({
      code: 'INEXACT_NUMBER',
      message: expect.stringContaining('1009999999999998.99'),
    });
    expect(table.summarize({ a: 'sum' })).toMatchObject({
      rows: [{ a: '1009999999999998.99' }],
      columns: [{ type: 'bigdecimal' }],
    });
  });

  test('an average rounds half away from zero', () => {
    expect(Table.from([{ a: 1 }, { a: 1.01 }]).summarize({ a: 'avg' }).rows).toEqual([{ a: 1.01 }]);
  });

  test('bigdecimal sorts and sums as a number', () => {
    const table = Table.from([{ a: '10000000000000000000.01' }, { a: '9.5' }, { a: '10000000000000000000' }], {
      types: { a: 'bigdecimal' },
    });
    expect(table.sortBy('a').rows.map(({ a }) => a)).toEqual([
      '9.50',
      '10000000000000000000.00',
      '10000000000000000000.01',
    ]);
    expect(table.sum('a')).toBe('20000000000000000009.51');
  });
});

describe('display', () => {
  test.each([
    [2026, {}, {}, '2026'],
    [1234.5, { scale: 2 }, {}, '1,234.50'],
    [1e-7, {}, {}, '1e-7'],
    [0.19, { format: 'percent' }, {}, '19%'],
    [-5, { format: 'currency' }, { currency: 'EUR' }, '-€5.00'],
    [397_800, { type: 'duration' }, {}, '110:30'],
    [-75, { type: 'duration' }, {}, '-0:01:15'],
    ['2026-03-01', { format: { date: 'long' } }, { locale: 'de-DE', timeZone: 'America/Los_Angeles' }, '1. März 2026'],
    ['2026-03-01T08:30', {}, { timeZone: 'Asia/Tokyo' }, '2026-03-01 08:30'],
    ['2026-03-29T00:59:00Z', {}, { timeZone: 'Europe/Berlin' }, '2026-03-29 01:59:00'],
    ['2026-03-29T01:00:00.123456Z', {}, { timeZone: 'Europe/Berlin' }, '2026-03-29 03:00:00.123456'],
    ['2026-03-01T00:30+05:30', {}, {}, '2026-02-28 19:00:00'],
  ])('%o with %o and %o is %s', async (value, options, call, expected) => {
    expect(await shown(value, options, call)).toBe(expected);
  });

  test('numbers read as Intl writes them, in every locale', async () => {
    const locale = fc.constantFrom(
      'en-US',
      'de-DE',
      'de-CH',
      'fr-FR',
      'es-ES',
      'en-IN',
      'ar-EG',
      'sv-SE',
      'nl-NL',
      'ja-JP',
    );
    await fc.assert(
      fc.asyncProperty(
        fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n }),
        fc.nat(18),
        locale,
        fc.constantFrom(undefined, 'EUR'),
        async (big, drop, locale, currency) => {
          const digits = money(big / 10n ** BigInt(drop));
          let text;
          await draw('text', (f) => (text = f.display(digits, { type: 'bigdecimal', format: { currency } })), {
            locale,
          });
          expect(text).toBe(
            new Intl.NumberFormat(locale, {
              minimumFractionDigits: 2,
              ...(currency && { style: 'currency', currency }),
            }).format(digits),
          );
        },
      ),
    );
  });
});
