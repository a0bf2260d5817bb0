import { defineAggregate, Feeder, RowStream, render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { shownLines } from '../support/formats.ts';

const rows = [
  { area: 'S', year: 2026, qty: 1, paid: true },
  { area: 'N', year: 2025, qty: 2, paid: false },
  { area: 'S', year: 2025, qty: 4, paid: true },
  { area: 'S', year: 2026, qty: 9, paid: null },
];
const sales = Table.from(rows);
const lines = async (data) => (await render(data, 'csv')).trim().replaceAll('\n', ' ');
const running = [(row, { state }) => (state.sum += row.qty), { state: () => ({ sum: 0 }) }];

describe.each([
  ['a table', () => sales],
  ['a stream', () => RowStream.from(rows)],
])('on %s', (_, source) => {
  test.each([
    [
      (data) => data.select('qty').addColumn('n', (_row, { index }) => index + 1, { before: 'qty' }),
      'n,qty 1,1 2,2 3,4 4,9',
    ],
    [
      (data) => data.select('qty', 'area').addColumn('sum', running[0], { ...running[1], after: 'qty' }),
      'qty,sum,area 1,1,S 2,3,N 4,7,S 9,16,S',
    ],
    [
      (data) => data.select('qty', 'area').replaceColumn('qty', ({ qty }) => qty / 8, { scale: 2 }),
      'qty,area 0.13,S 0.25,N 0.50,S 1.13,S',
    ],
    [(data) => data.renameColumns({ area: 'year', year: 'area' }).slice(0, 1), 'year,area,qty,paid S,2026,1,true'],
    [
      (data) =>
        data
          .renameColumns((name) => name.toUpperCase())
          .removeColumns('PAID')
          .reorderColumns('QTY')
          .slice(3),
      'QTY,AREA,YEAR 9,S,2026',
    ],
    [(data) => data.select('qty').retype({ qty: 'duration' }).retype({ qty: 'text' }).slice(1, 2), 'qty 0:00:02'],
    [(data) => data.where({ area: 'S', paid: [true, null], year: 2026 }).select('qty'), 'qty 1 9'],
    [(data) => data.distinct('area').select('qty'), 'qty 1 2'],
    [(data) => data.select('area', 'year').distinct(), 'area,year S,2026 N,2025 S,2025'],
    [
      (data) =>
        data
          .select('area', 'qty')
          .slice(3)
          .append([{ qty: 0.5 }]),
      'area,qty S,9.0 ,0.5',
    ],
    [
      (data) =>
        data
          .select('area')
          .distinct()
          .join(
            Table.from([
              { id: 'S', area: 'South' },
              { id: 'W', area: 'West' },
            ]),
            { type: 'full', on: { area: 'id' } },
          ),
      'area,id,area_right S,S,South N,, ,W,West',
    ],
    [(data) => data.select('area').except(Table.from([{ area: 'S' }]), { keepDuplicates: true }), 'area N S S'],
  ])('%s', async (operate, expected) => {
    const result = operate(source());
    expect([await lines(result), await lines(result)]).toEqual([expected, expected]);
  });

  test.each([
    [(data) => data.renameColumns({ area: 'qty' }), 'already a column "qty"'],
    [(data) => data.renameColumns({ aera: 'x' }), 'Did you mean "area"?'],
    [(data) => data.retype({ area: 'integer' }), 'Row 1 of column "area" holds "S"'],
    [(data) => data.where({ qty: 'many' }), '"many" cannot be found'],
    [(data) => data.where({ area: undefined }), 'An empty cell is null'],
    [(data) => data.append([{ qyt: 1 }]), 'Did you mean "qty"?'],
    [(data) => data.join(Table.from([{ year: '2026' }])), '"year" (integer) and "year" (text) cannot be matched'],
    [(data) => data.join(Table.from([{ other: 1 }])), 'no column to be joined on'],
    [(data) => data.union(sales.select('area')), 'no column "year"'],
    [(data) => data.union(rows), 'needs a Table'],
  ])('%s is refused', async (operate, message) => {
    expect((await failure(() => lines(operate(source())))).message).toContain(message);
  });
});

test("a stream's slice reads no further than it must", async () => {
  let taken = 0;
  function* endless() {
    for (;;) yield { n: taken++ };
  }
  expect(await lines(RowStream.from(endless()).slice(1999, 2002))).toBe('n 1999 2000 2001');
  expect([taken <= 4000, sales.slice(-1).rows]).toEqual([true, [rows[3]]]);
});

test('keys and appended values meet across types', async () => {
  const big = Table.from([{ id: '2.0', big: true }], { types: { id: 'bigdecimal' } });
  expect(await lines(Table.from([{ id: 1 }, { id: 2 }]).join(big))).toBe('id,big 2.0,true');
  expect(
    await lines(Table.from([], { types: { span: 'duration', note: 'text?' } }).append([{ span: '8:30', note: 5 }])),
  ).toBe('span,note 8:30,5');
  expect(await lines(Table.from([]).append(sales.select('qty')))).toBe('qty 1 2 4 9');
});

test('tables from anything, through accessors', async () => {
  expect(await lines(Table.from([1, 2], { columns: { n: (n) => n, square: (n) => n * n, fixed: 'toFixed' } }))).toBe(
    'n,square,fixed 1,1,1 2,4,2',
  );
  expect(await lines(Table.from([], { columns: { A: 'a' } }))).toBe('A');
  expect((await failure(() => Table.from(rows, { columns: { A: 'aera' } }))).message).toContain('Did you mean "area"?');
});

test("a record class's getters become columns, and its methods stay", () => {
  class Sale {
    get double() {
      return this.qty * 2;
    }
    isAbove(limit) {
      return this.qty > limit;
    }
  }
  const records = sales
    .asRecords(Sale)
    .addColumn('n', () => 1)
    .sortBy('year');
  expect([records.filter((sale) => sale.isAbove(3)).sum('double'), records.where({ double: 2 }).length]).toEqual([
    26, 1,
  ]);
  expect([records.rows[0] instanceof Sale, sales.rows[0] instanceof Sale]).toEqual([true, false]);
});

test('transpose keeps numbers where it can, and every value', async () => {
  const turned = sales.select('area', 'year', 'qty').transpose();
  expect([await lines(turned), turned.sum('N')]).toEqual([
    'area,S,N,S 2,S 3 year,2026,2025,2025,2026 qty,1,2,4,9',
    2027,
  ]);
  expect(sales.slice(0, 1).transpose('qty').rows).toEqual([
    { qty: 'area', 1: 'S' },
    { qty: 'year', 1: '2026' },
    { qty: 'paid', 1: 'true' },
  ]);
});

describe('groupings', () => {
  const grouping = sales.groupBy('area', 'year');

  test('are ordered by name or by a function, at every level', async () => {
    expect(await lines(grouping.sortGroups().summarize({ qty: 'sum' }))).toBe(
      'area,year,qty N,2025,2 S,2025,4 S,2026,10',
    );
    expect(await lines(grouping.sortGroups((group) => group.table.sum('qty'), 'desc').summarize({ qty: 'sum' }))).toBe(
      'area,year,qty S,2026,10 S,2025,4 N,2025,2',
    );
    expect([grouping.group('S').subgroups.groups.map(({ name }) => name), grouping.sum('qty')]).toEqual([
      [2026, 2025],
      16,
    ]);
  });

  test('a column can depend on its group, with state that starts afresh', async () => {
    const shares = grouping
      .addColumn('share', (row, { group, index }) => `${index}:${row.qty / group.table.sum('qty')}`)
      .addColumn('sum', ...running);
    expect(await lines(shares.table.select('share', 'sum'))).toBe('share,sum 0:0.1,1 1:0.9,10 0:1,4 0:1,2');
  });
});

describe('pivot', () => {
  const options = { rows: 'area', columns: 'year', values: 'qty' };

  test('keeps first-seen order unless told, and leaves empty cells empty', async () => {
    expect(await lines(sales.pivot(options))).toBe('area,2026,2025 S,10,4 N,,2');
    expect(await lines(sales.pivot({ ...options, columns: 'paid', aggregate: 'list', order: 'asc' }))).toBe(
      'area,false,true,(blank) S,,"1, 4",9 N,2,,',
    );
  });

  test('takes its totals from the rows, draws them, and drops them when rows go', async () => {
    const table = sales.pivot({ ...options, aggregate: 'avg', totals: true });
    expect(await shownLines('text', await render(table.sortBy('area'), 'text'))).toEqual([
      'area 2026 2025 Total',
      'N 2.00 2.00',
      'S 5.00 4.00 4.67',
      'Total 5.00 3.00 4.00',
    ]);
    expect([table.sum('2025'), table.slice(1).totals]).toEqual([6, undefined]);
  });
});

describe('aggregates', () => {
  test.each([
    ['qty', { first: 1, last: 9, range: '1 – 9', list: '1, 2, 4, 9', median: 3, countDistinct: 4 }],
    ['paid', { all: false, any: true, none: false, one: false, count: 3, last: true }],
  ])('of %s', (column, expected) => {
    expect(
      sales.summarize(Object.fromEntries(Object.keys(expected).map((aggregate) => [aggregate, { column, aggregate }])))
        .rows,
    ).toEqual([expected]);
  });

  test('a median is exact, and a variance is not swamped by large values', () => {
    const table = Table.from([{ a: 9_000_000_000.01 }, { a: 9_000_000_000.02 }]);
    expect(table.summarize({ a: 'median', v: { column: 'a', aggregate: 'variance' } }).rows).toEqual([
      { a: 9_000_000_000.015, v: 0.00005 },
    ]);
  });

  test("one of the user's own serves summaries, pivots and totals", async () => {
    defineAggregate('product', { of: (values) => values.reduce((a, b) => a * b, 1) });
    const odd = defineAggregate('odd', {
      type: 'boolean',
      start: (sum = 0) => ({ add: (value) => (sum += value), result: () => sum % 2 === 1 }),
    });
    expect((await RowStream.from(rows).summarize({ qty: 'product', year: odd })).rows).toEqual([
      { qty: 72, year: false },
    ]);
    expect(await lines(sales.pivot({ rows: 'area', columns: 'year', values: 'qty', aggregate: 'product' }))).toBe(
      'area,2026,2025 S,9,4 N,,2',
    );
    expect(await render(sales, 'text', { totals: { qty: 'product' } })).toMatch(/Total +72/);
    expect(
      (await failure(() => sales.summarize({ qty: defineAggregate('half', { of: () => 0.5 }) }))).message,
    ).toContain('Declare its `type`');
    expect((await failure(() => defineAggregate('sum', { of: () => 1 }))).code).toBe('INVALID_DEFINITION');
  });
});

describe('Feeder', () => {
  test('filters and transforms run in the order given, on later items only, and leave the originals alone', async () => {
    const feeder = new Feeder()
      .transform((row) => void Object.assign(row, { qty: row.qty * 2 }))
      .filter((row) => row.qty > 3);
    feeder.push(...rows.slice(0, 2));
    await feeder.transform(({ qty }) => ({ qty: -qty })).feed(RowStream.from(rows.slice(2)));
    expect([await lines(feeder.toTable().select('qty')), rows[0].qty]).toEqual(['qty 4 -8 -18', 1]);
  });

  test('feeds any collector', async () => {
    const [list, set, called] = [[], new Set(), []];
    for (const collector of [list, set, async (item) => called.push(item)])
      await new Feeder().filter(Number.isInteger).into(collector).feed([1, '5', 4.7, 4]);
    expect([list, [...set], called]).toEqual(range(3, () => [1, 4]));
    expect((await failure(() => new Feeder().transform((item) => item.a.b).push({ a: {} }, {}))).message).toContain(
      'Feeding item 2',
    );
  });
});
