import { Cube, defineAggregate, render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { elements, htmlRows, textOf } from '../support/html.ts';
import { Shop, shopRows, shopTables } from './shop.ts';

const sales = Table.from([
  { region: 'North', day: '2026-01-05', amount: 10.1, rep: 'Ann', rep_id: 1 },
  { region: 'North', day: '2026-01-31', amount: 20.2, rep: 'Ann', rep_id: 2 },
  { region: 'North', day: '2026-03-01', amount: 30, rep: 'Ann', rep_id: 1 },
  { region: 'South', day: '2026-03-09', amount: 100, rep: 'Bo', rep_id: 3 },
  { region: 'South', day: '2026-03-10', amount: 5, rep: 'Bo', rep_id: 3 },
]);
const definition = {
  from: 'orders',
  dimensions: {
    region: { type: 'category' },
    day: { type: 'time' },
    amount: { type: 'number' },
    rep: { type: 'category', id: 'rep_id' },
  },
  measures: {
    orders: { type: 'count' },
    revenue: { type: 'sum', column: 'amount' },
    mean: { type: 'avg', column: 'amount' },
    reps: { type: 'list', column: 'rep_id' },
  },
};
const Orders = new Cube(definition);
const extended = (more) =>
  new Cube({
    ...definition,
    ...more,
    dimensions: { ...definition.dimensions, ...more.dimensions },
    measures: { ...definition.measures, ...more.measures },
  });
const cells = async (query, cube = Orders, options = {}) =>
  (await cube.query(sales, query, options)).table.rows.map(Object.values);
const monthly = ['region', { dimension: 'day', binWidth: '1 month' }];

describe('rows', () => {
  test('empty bins are filled, and the minimum is inclusive', async () => {
    expect(await cells({ by: monthly, measures: ['revenue'], where: { amount: { min: 10.1 } } })).toEqual([
      ['North', '2026-01', 30.3],
      ['North', '2026-02', 0],
      ['North', '2026-03', 30],
      ['South', '2026-01', 0],
      ['South', '2026-02', 0],
      ['South', '2026-03', 100],
    ]);
  });

  test('figures have the types and values that summarize gives', async () => {
    const { table } = await Orders.query(sales, { by: ['region'], measures: ['orders', 'revenue', 'mean'] });
    const of = (aggregate) => ({ column: 'amount', aggregate });
    const summary = sales.groupBy('region').summarize({ orders: 'count', revenue: of('sum'), mean: of('avg') });
    expect([table.columns, table.rows]).toEqual([summary.columns, summary.rows]);
  });

  test.each([
    [
      {},
      [
        '0 – 10',
        '10 – 20',
        '20 – 30',
        '30 – 40',
        '40 – 50',
        '50 – 60',
        '60 – 70',
        '70 – 80',
        '80 – 90',
        '90 – 100',
        '100 – 110',
      ],
    ],
    [{ binCount: 2 }, ['5.0 – 52.6', '52.6 – 100.2']],
    [{ binWidth: 60 }, ['0 – 60', '60 – 120']],
    [{ bins: [{ max: 10 }, { min: 10, label: 'more' }, { min: 50 }, null] }, ['< 10', 'more', '50+', null]],
  ])('number bins: %j', async (binning, labels) => {
    expect((await cells({ by: [{ dimension: 'amount', ...binning }] })).map(([label]) => label)).toEqual(labels);
  });

  test("a query's range decides where bins begin and end, even with no facts", async () => {
    const where = { amount: { min: 1000, max: 1001 }, day: '2020' };
    expect(await cells({ by: [{ dimension: 'amount', binCount: 2 }], where })).toEqual([
      ['1000.0 – 1000.5', 0],
      ['1000.5 – 1001.0', 0],
    ]);
    expect(await cells({ by: [{ dimension: 'day', binWidth: '6 months' }], where })).toEqual([
      ['2020-01-01', 0],
      ['2020-07-01', 0],
    ]);
    expect(await cells({ by: ['day'], where: { region: 'nowhere' } })).toEqual([]);
    expect(await cells({ where, measures: ['orders', 'mean'] })).toEqual([[0, null]]);
  });

  test('two months of days make weeks from Monday, which sort', async () => {
    const { table } = await Orders.query(sales, { by: ['day'], sortBy: ['orders'] });
    expect(table.sortBy('day').rows.slice(0, 2)).toEqual([
      { day: '2026-01-05', orders: 1 },
      { day: '2026-01-12', orders: 0 },
    ]);
  });

  test('fill: all gives rows to the categories that were asked for', async () => {
    expect(await cells({ by: ['region'], where: { region: ['West', 'South'] }, fill: 'all' })).toEqual([
      ['South', 2],
      ['West', 0],
    ]);
  });

  test('a custom dimension reads, orders and shows its values in its own way', async () => {
    const parse = (text) => (['N', 'S'].includes(text) ? { N: 'North', S: 'South' }[text] : JSON.parse('no'));
    const side = {
      type: 'custom',
      column: 'region',
      parse,
      compare: (a, b) => b.localeCompare(a),
      format: (name) => name[0],
    };
    const cube = extended({ dimensions: { side } });
    expect(await cells({ by: ['side'] }, cube)).toEqual([
      ['S', 2],
      ['N', 3],
    ]);
    expect(await cells({ where: { side: 'S' } }, cube)).toEqual([[2]]);
    await expect(cells({ where: { side: 'X' } }, cube)).rejects.toMatchObject({ code: 'INVALID_VALUE' });
  });

  test('formulas and aggregates of your own are measures', async () => {
    const spread = defineAggregate('cubeSpread', { of: (values) => values.at(-1) - values[0] });
    const measures = {
      spread: { type: spread, column: 'amount' },
      people: { type: 'list', column: 'rep', distinct: true },
      net: { type: 'formula', of: ['revenue'], value: ({ revenue }) => revenue / 1.19 },
    };
    expect(await cells({ measures: Object.keys(measures) }, extended({ measures }))).toEqual([[95, 'Ann, Bo', 138.91]]);
  });

  test('a call extends a metric, and cannot widen a scope', async () => {
    const cube = extended({
      scope: { where: { amount: { min: 10 } } },
      filters: { since: { parameter: 'date', where: (min) => ({ day: { min } }) } },
      metrics: { spring: { by: ['region'], measures: ['revenue'], filters: { since: '2026-03-01' } } },
    });
    expect(await cells({ metric: 'spring', measures: ['orders'] }, cube)).toEqual([
      ['North', 30, 1],
      ['South', 100, 1],
    ]);
    const wider = {
      metric: 'spring',
      filters: { since: false },
      where: { amount: { min: 0 }, region: ['North', 'South'] },
    };
    expect(await cells(wider, cube)).toEqual([
      ['North', 60.3],
      ['South', 100],
    ]);
    expect(await cells(wider, cube, { scope: { region: 'South' } })).toEqual([['South', 100]]);
  });

  test('a hierarchy groups down to a level', async () => {
    const tables = shopTables(shopRows());
    const names = async (level) =>
      (await Shop.query(tables, { by: [{ hierarchy: 'buyer', level }] })).table.columns.map(({ name }) => name);
    expect([await names('country'), await names()]).toEqual([
      ['country', 'orders'],
      ['country', 'customer', 'customerId', 'orders'],
    ]);
  });
});

describe('shapes of a result', () => {
  test('rendered totals are of all the facts, whatever the limit', async () => {
    const result = await Orders.query(sales, { by: ['region'], measures: ['mean'], limit: 1 });
    expect(htmlRows(await render(result, 'html'))).toEqual([
      ['region', 'mean'],
      ['North', '20.10'],
      ['Total', '33.06'],
    ]);
  });

  test('nested data has totals at each level, bins as keys and lists as arrays', async () => {
    const { data } = await Orders.query(sales, { by: monthly, measures: ['mean', 'reps'] });
    expect(data[0]).toMatchObject({ key: 'North', value: 20.1 });
    expect(data[0].values[0]).toEqual({
      key: { min: '2026-01-01', max: '2026-02-01', label: '2026-01' },
      label: '2026-01',
      value: 15.15,
      measures: { mean: 15.15, reps: [1, 2] },
    });
  });

  test('namesakes stay apart in a cross-tab, either way round', async () => {
    const result = await Orders.query(sales, { by: ['region', 'rep'], measures: ['mean'] });
    expect(htmlRows(await render(result.crossTab(), 'html'))).toEqual([
      ['region', 'Ann (1)', 'Ann (2)', 'Bo', 'Total'],
      ['North', '20.05', '20.20', '', '20.10'],
      ['South', '', '', '52.50', '52.50'],
      ['Total', '20.05', '20.20', '52.50', '33.06'],
    ]);
    expect(result.crossTab({ across: 'region' }).rows[1]).toEqual({
      rep: 'Ann',
      repId: 2,
      North: 20.2,
      South: null,
      Total: 20.2,
    });
  });

  test('a chart has time along its axis and a series for each category', async () => {
    const chart = (await Orders.query(sales, { by: monthly, measures: ['mean'] })).chart();
    expect(chart.options.type).toBe('line');
    expect(chart.data.rows.map(Object.values)).toEqual([
      ['2026-01', 15.15, null],
      ['2026-02', null, null],
      ['2026-03', 30, 52.5],
    ]);
    expect(elements(await render(chart, 'svg'), 'text').map(textOf)).toEqual(
      expect.arrayContaining(['North', 'South', '2026-02']),
    );
    const empty = await Orders.query(sales, { by: monthly, where: { region: [] } });
    expect(await render(empty.chart(), 'svg')).toContain('No data');
  });

  test('Highcharts options are JSON with no markup, and each point can be drilled into', async () => {
    const hostile = sales.replaceColumn('region', (row) => `</script><img src=x alt="${row.region}">`);
    const by = ['region', 'rep', { dimension: 'day', binWidth: 'month' }];
    const options = (await Orders.query(hostile, { by, measures: ['revenue'] })).highcharts({
      title: '<b>',
      stacked: true,
    });
    expect(JSON.stringify(options)).not.toMatch(/[<>]/);
    expect(JSON.parse(JSON.stringify(options))).toStrictEqual(options);
    expect(options.series.map(({ stack }) => stack)).toEqual(['Ann (1)', 'Ann (2)', 'Bo']);
    for (const { y, custom } of options.series.flatMap(({ data }) => data)) {
      expect((await Orders.query(hostile, Orders.parse(`${custom.where}&measures=revenue`))).data[0].value).toBe(y);
    }
  });
});

describe('refusals', () => {
  const range = (min, max) => ({ min, max });
  test.each([
    [{ by: ['regoin'] }, 'INVALID_OPTIONS', /Did you mean "region"/],
    [{ by: ['constructor'] }, 'INVALID_OPTIONS', /no dimension/],
    [JSON.parse('{"where":{"__proto__":1}}'), 'INVALID_OPTIONS', /no dimension "__proto__"/],
    [{ measures: ['toString'] }, 'INVALID_OPTIONS', /no measure/],
    [{ metric: 'x' }, 'INVALID_OPTIONS', /no metric/],
    [{ filters: ['x'] }, 'INVALID_OPTIONS', /no filter/],
    [{ sortBy: ['region'] }, 'INVALID_OPTIONS', /no sort key/],
    [{ by: ['day', 'day'] }, 'INVALID_OPTIONS', /twice/],
    [{ by: [{ dimension: 'region', binCount: 2 }] }, 'INVALID_OPTIONS', /no bins/],
    [{ by: [{ dimension: 'amount', binCount: 2, binWidth: 1 }] }, 'INVALID_OPTIONS', /only one/],
    [{ by: [{ dimension: 'amount', bins: [range(2, 1)] }] }, 'INVALID_OPTIONS', /can hold nothing/],
    [{ by: [{ dimension: 'amount', binWidth: '0' }] }, 'INVALID_VALUE', /above 0/],
    [{ by: [{ dimension: 'day', binWidth: '1.5 days' }] }, 'INVALID_VALUE', /3 months/],
    [{ by: [{ dimension: 'day', binWidth: '0 days' }] }, 'INVALID_VALUE', /3 months/],
    [{ where: { amount: { min: '1 or 1=1' } } }, 'INVALID_VALUE', /needs a number/],
    [{ where: { day: '2026-02-30' } }, 'INVALID_VALUE', /needs a time/],
    [{ where: { region: range('a', 'b') } }, 'INVALID_OPTIONS', /no range/],
    [{ having: { reps: { gt: 1 } } }, 'INVALID_OPTIONS', /compares numbers/],
    [{ timeZone: 'Mars/Olympus' }, 'INVALID_OPTIONS', /time zone/],
    [{ by: [{ dimension: 'amount', binCount: 5e6 }] }, 'LIMIT_EXCEEDED', /limits.bins/],
    [{ by: [{ dimension: 'amount', binWidth: 1e-20 }] }, 'LIMIT_EXCEEDED', /limits.bins/],
    [
      { by: [{ dimension: 'day', binWidth: 'minute' }], where: { day: range('0001', '9999') } },
      'LIMIT_EXCEEDED',
      /limits.bins/,
    ],
    [{ by: ['amount', 'day'].map((dimension) => ({ dimension, binCount: 5000 })) }, 'LIMIT_EXCEEDED', /limits.rows/],
    [{ where: { region: Array(1001).fill('a') } }, 'LIMIT_EXCEEDED', /limits.values/],
  ])('%#: a query', async (query, code, message) => {
    await expect(Orders.query(sales, query)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('a request that is too large by itself is refused before the source is read', async () => {
    const unread = { [Symbol.iterator]: () => expect.unreachable() };
    const minutes = { by: [{ dimension: 'day', binWidth: 'minute' }], where: { day: range('2000', '2020') } };
    const grid = {
      by: [
        { dimension: 'day', binCount: 5000 },
        { dimension: 'amount', binWidth: 1 },
      ],
      where: { amount: range(0, 900) },
    };
    for (const query of [minutes, grid]) {
      await expect(Orders.query(unread, query)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    }
  });

  test('bins that a float cannot tell apart', async () => {
    const vast = Table.from([{ amount: 1e17 }], { types: { amount: 'float' } });
    await expect(Orders.query(vast, { by: [{ dimension: 'amount', binWidth: 1 }] })).rejects.toThrow(/wider bins/);
    expect((await Orders.query(vast, { by: ['amount'] })).table.rows).toMatchObject([{ orders: 1 }]);
  });

  test('limits are options, and count filled rows', async () => {
    await expect(cells({ by: monthly }, extended({ limits: { rows: 5 } }))).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
    expect(await cells({ by: monthly }, extended({ limits: { rows: 6, bins: 3 } }))).toHaveLength(6);
    const sparse = await extended({ limits: { rows: 5 } }).query(sales, { by: ['region', 'rep'] });
    expect(() => sparse.crossTab()).toThrow(/6 cells/);
    expect(() => sparse.highcharts()).toThrow(/6 cells/);
  });

  test.each([
    [{ measures: { x: { type: 'summ' } } }, /Did you mean "sum"/],
    [{ measures: { x: { type: 'ratio', of: 'x', to: 'orders' } } }, /depends on itself/],
    [{ measures: { region: { type: 'count' } } }, /both a dimension and a measure/],
    [{ dimensions: { x: { type: 'category', join: 'y' } } }, /no join "y"/],
    [{ dimensions: { x: { type: 'time', binWidth: 'fortnight' } } }, /dimension "x"/],
    [{ metrics: { x: { by: ['y'] } } }, /metric "x"/],
    [{ filters: { x: {} } }, /needs `where`/],
  ])('%#: a definition', (more, message) => {
    expect(() => extended(more)).toThrow(
      expect.objectContaining({ code: 'INVALID_DEFINITION', message: expect.stringMatching(message) }),
    );
  });

  test('SQL with no function cannot run over a Table, nor a join over one table', async () => {
    const cube = extended({
      joins: { team: { on: { rep_id: 'id' } } },
      dimensions: { loud: { type: 'category', sql: 'upper(region)' }, team: { type: 'category', join: 'team' } },
    });
    await expect(cells({ by: ['loud'] }, cube)).rejects.toThrow(/also needs a `value` function/);
    await expect(cells({ by: ['team'] }, cube)).rejects.toThrow(/needs the table "team"/);
    await expect(cube.query(sales, {}, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
  });
});
