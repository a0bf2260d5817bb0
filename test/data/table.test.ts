import { RowStream, render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure, range, warnings } from '../support/calls.ts';

const rows = [
  { region: 'South', item: 'nut', qty: 3, amount: 1.1 },
  { region: 'North', item: 'bolt', qty: 12, amount: 2.2 },
  { region: 'South', item: 'bolt', qty: 20, amount: null },
  { region: null, item: 'Öse', qty: 11, amount: 4.45 },
  { region: 'South', item: 'nut', qty: 1, amount: 0.1 },
];
const sales = Table.from(rows);

describe('Table', () => {
  test('operations chain and leave the table as it was', () => {
    const top = sales
      .filter((row) => row.qty > 10)
      .addColumn('net', (row) => row.amount && row.amount / 1.19, { type: 'decimal', scale: 2 })
      .sortBy({ column: 'net', order: 'desc' })
      .select('net', 'item');
    expect(top.rows).toEqual([
      { net: 3.74, item: 'Öse' },
      { net: 1.85, item: 'bolt' },
      { net: null, item: 'bolt' },
    ]);
    expect([top.length, top.sum('net')]).toEqual([3, 5.59]);
    expect([...sales]).toEqual(rows);
  });

  test('sorting is stable, follows the locale and puts empty cells last', () => {
    expect(sales.sortBy('region').rows.map(({ qty }) => qty)).toEqual([12, 3, 20, 1, 11]);
    expect(sales.sortBy({ column: 'region', order: 'desc' }, (row) => -row.qty).rows.map(({ qty }) => qty)).toEqual([
      20, 3, 1, 12, 11,
    ]);
    const words = Table.from(['zon', 'öga', 'A10', 'a9'].map((word) => ({ word })));
    expect(words.sortBy('word').rows.map(({ word }) => word)).toEqual(['a9', 'A10', 'öga', 'zon']);
    expect(words.sortBy({ column: 'word', locale: 'sv' }).rows.at(-1).word).toBe('öga');
  });

  test('instants sort by time, whatever their offsets', () => {
    const times = ['2026-01-01T10:00:00+05:00', '2026-01-01T06:00:00Z', '2026-01-01T00:00:00-08:00'];
    expect(
      Table.from(times.toReversed().map((at) => ({ at })))
        .sortBy('at')
        .rows.map(({ at }) => at),
    ).toEqual(times);
  });

  test('groups nest in first-seen order', () => {
    const grouping = sales.groupBy('region', 'item');
    expect(grouping.groups.map(({ name }) => name)).toEqual(['South', 'North', null]);
    expect(grouping.group('South', 'nut').table.sum('amount')).toBe(1.2);
    expect(
      grouping.summarize({ orders: 'count', amount: 'count', most: { column: 'qty', aggregate: 'max' } }).rows,
    ).toEqual([
      { region: 'South', item: 'nut', orders: 2, amount: 2, most: 3 },
      { region: 'South', item: 'bolt', orders: 1, amount: 0, most: 20 },
      { region: 'North', item: 'bolt', orders: 1, amount: 1, most: 12 },
      { region: null, item: 'Öse', orders: 1, amount: 1, most: 11 },
    ]);
  });

  test.each([
    [
      () => sales.select('regoin'),
      'UNKNOWN_COLUMN',
      'Did you mean "region"? The columns are: region, item, qty, amount.',
    ],
    [() => sales.sortBy('Qty'), 'UNKNOWN_COLUMN', 'Did you mean "qty"?'],
    [() => sales.groupBy('x'), 'UNKNOWN_COLUMN', 'no column "x"'],
    [() => sales.groupBy('region').group('Nort'), 'UNKNOWN_GROUP', 'Did you mean "North"?'],
    [() => sales.summarize({ qty: 'average' }), 'UNKNOWN_AGGREGATE', 'Did you mean "avg"?'],
    [() => sales.summarize({ qty: 'summ' }), 'UNKNOWN_AGGREGATE', 'Did you mean "sum"?'],
    [() => sales.sum('item'), 'INVALID_DATA', 'a text column'],
    [() => sales.addColumn('qty', () => 1), 'DUPLICATE_COLUMN', '"qty"'],
    [() => sales.addColumn('x', (row) => row.amount.toFixed()), 'HOOK_FAILED', 'On row 3'],
    [() => sales.addColumn('x', () => Number.NaN, { type: 'decimal' }), 'INVALID_VALUE', 'NaN'],
    [() => sales.addColumn('x', async () => 1), 'HOOK_FAILED', 'async'],
    [() => sales.filter(async () => false), 'HOOK_FAILED', 'async'],
    [() => Table.from([[1, 2]]), 'INVALID_DATA', 'Row 1 must be an object'],
  ])('%s is refused', async (call, code, message) => {
    expect(await failure(call)).toMatchObject({ code, message: expect.stringContaining(message) });
  });
});

describe('RowStream', () => {
  const many = range(2500, (at) => ({ id: at, group: `g${at % 3}`, amount: (at % 7) + 0.25 }));
  async function* source(list = many) {
    yield* list;
  }
  const steps = (data) =>
    data
      .filter(({ id }) => id % 5 > 0)
      .addColumn('twice', ({ amount }) => amount * 2, { scale: 2 })
      .select('group', 'twice');

  test('gives what a table gives', async () => {
    const table = steps(Table.from(many));
    expect(await steps(RowStream.from(source())).toTable()).toEqual(table);
    expect(await steps(RowStream.from(many)).sum('twice')).toBe(table.sum('twice'));
    expect(await steps(RowStream.from(source())).groupBy('group').summarize({ twice: 'avg' })).toEqual(
      table.groupBy('group').summarize({ twice: 'avg' }),
    );
  });

  test("calls a user's function once a row, though columns are measured first", async () => {
    let calls = 0;
    await render(
      RowStream.from(many).addColumn('n', () => ++calls),
      'text',
    );
    expect(calls).toBe(many.length);
  });

  test('copes with a source that refills one object', async () => {
    function* reused() {
      const row = { n: 0 };
      for (; row.n < 3; row.n++) yield row;
    }
    expect(await RowStream.from(reused()).sum('n')).toBe(3);
  });

  test.each([
    [{ amount: 0.125 }, 'decimal with 2 decimal places'],
    [{ id: 1.5 }, 'made the column integer'],
    [{ id: '7' }, 'made the column integer'],
    [{ extra: 1 }, 'brings a column "extra"'],
  ])('a late %o is an error, never cut', async (change, message) => {
    const error = await failure(RowStream.from(source([...many, { ...many[0], ...change }])).toTable());
    expect(error.message).toContain(message);
    expect(error.message).toContain('Row 2501');
  });

  test('a column that was empty at first keeps a later number, as text', async () => {
    const { codes, onWarning } = warnings();
    const table = await RowStream.from([...range(1000, () => ({ a: null })), { a: 5 }], { onWarning }).toTable();
    expect([table.rows.at(-1), codes()]).toEqual([{ a: '5' }, ['MIXED_TYPES']]);
  });

  test('a second pass over a one-time source is an error, not an empty report', async () => {
    const stream = RowStream.from(source());
    await stream.sum('id');
    expect((await failure(stream.sum('id'))).code).toBe('STREAM_CONSUMED');
  });

  test('sorted rows render in groups, and unsorted ones are refused', async () => {
    const sorted = Table.from(many).sortBy('group');
    const options = { totals: { amount: 'sum' } };
    const squeezed = async (data) =>
      (await render(data, 'text', options)).replace(/([ =-])\1*/g, '$1').replace(/^ /gm, '');
    expect(await squeezed(RowStream.from(sorted).groupBy('group'))).toBe(await squeezed(sorted.groupBy('group')));
    expect(await failure(render(RowStream.from(many).groupBy('group'), 'csv'))).toMatchObject({
      code: 'ROWS_NOT_SORTED',
      message: expect.stringContaining('Row 4'),
    });
  });

  test('leaving a loop early releases the source', async () => {
    let released = false;
    async function* endless() {
      try {
        for (;;) yield { a: 1 };
      } finally {
        released = true;
      }
    }
    for await (const _ of RowStream.from(endless()).filter(() => true)) break;
    expect(released).toBe(true);
  });
});
