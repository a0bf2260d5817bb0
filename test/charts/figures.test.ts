import { Chart, Controller, defineAggregate, defineFormat, render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';

const sales = Table.from([
  { region: 'North', year: 2025, day: '2025-03-01', amount: 0.1, qty: 1 },
  { region: 'South', year: 2025, day: '2025-01-01', amount: 1200.5, qty: 2 },
  { region: 'North', year: 2025, day: '2025-02-01', amount: 0.2, qty: 3 },
  { region: 'North', year: 2026, day: '2026-01-01', amount: 7, qty: 4 },
]);

/** What a format is handed. */
async function laid(data, options, call = {}) {
  const seen = [];
  const spy = defineFormat('spy', { open: () => ({ table: async () => {}, chart: (chart) => seen.push(chart) }) });
  await render(new Chart(data, options), spy, call);
  return seen[0];
}

const figures = ({ series }) => Object.fromEntries(series.map(({ name, values }) => [name, values]));

describe('the figures', () => {
  test('rows with the same x and series are added exactly', async () => {
    const chart = await laid(sales, { x: 'region', y: 'amount', series: 'year' });
    expect(chart.x.texts).toEqual(['North', 'South']);
    expect(figures(chart)).toEqual({ 2025: [0.3, 1200.5], 2026: [7, null] });
    expect(chart.legend).toBe('top');
  });

  test('any aggregate of the registry combines them', async () => {
    const product = defineAggregate('chartProduct', { of: (values) => values.reduce((a, b) => a * b) });
    expect(figures(await laid(sales, { y: 'qty', aggregate: product }))).toEqual({ qty: [12, 2] });
    expect(figures(await laid(sales, { y: 'day', aggregate: 'count' }))).toEqual({ day: [3, 1] });
  });

  test('a scatter chart keeps every row', async () => {
    const chart = await laid(sales, { type: 'scatter', x: 'year', y: 'qty' });
    expect([chart.x.positions, chart.series[0].values]).toEqual([
      [2025, 2025, 2025, 2026],
      [1, 2, 3, 4],
    ]);
  });

  test('x is by default the grouping column, and y every other column of numbers', async () => {
    expect(figures(await laid(sales.groupBy('year')))).toEqual({ amount: [1200.8, 7], qty: [6, 4] });
  });

  test('an async iterable is read like a table', async () => {
    async function* rows() {
      for (let at = 0; at < 5000; at++) yield { side: at % 2 ? 'odd' : 'even', cents: 0.01 };
    }
    expect(figures(await laid(rows()))).toEqual({ cents: [25, 25] });
  });

  test('categories keep their order unless they are dates, or are sorted', async () => {
    const order = async (options) => (await laid(sales, { y: 'amount', ...options })).x.texts;
    expect(await order({ sortBy: 'y' })).toEqual(['South', 'North']);
    expect(await order({ x: 'day' })).toEqual(['2025-01-01', '2025-02-01', '2025-03-01', '2026-01-01']);
    expect((await order({ x: 'day', sortBy: 'none' }))[0]).toBe('2025-03-01');
  });

  test("a time zone moves instants to the template's clock, and never a date", async () => {
    const at = async (day) =>
      (await laid([{ day, n: 1 }], { type: 'line' }, { timeZone: 'America/New_York' })).x.positions[0];
    expect(await at('2026-03-01')).toBe(Date.UTC(2026, 2, 1));
    expect(await at('2026-03-01T02:00:00Z')).toBe(Date.UTC(2026, 1, 28, 21));
  });

  test("texts follow the template's locale and labels, and the call beats its chart section", async () => {
    const call = {
      locale: 'de-DE',
      currency: 'EUR',
      labels: { barChart: 'Balken' },
      chart: { height: 99, width: 300 },
    };
    const chart = await laid(sales, { y: 'amount', format: 'currency', width: 200 }, call);
    expect(chart.description).toBe('Balken of amount by region. North: 7,30\u00a0€; South: 1.200,50\u00a0€.');
    expect([chart.width, chart.height]).toEqual([200, 99]);
  });

  test('more series than colours still get a colour each', async () => {
    const rows = Array.from({ length: 40 }, (_, at) => ({ x: 'a', name: `s${at}`, n: 1 }));
    const { series } = await laid(rows, { series: 'name' });
    expect(new Set(series.map(({ color }) => color)).size).toBe(40);
  });

  test('what has no place on an axis is left out with a warning', async () => {
    const warnings = [];
    const rows = Table.from(
      [
        { day: null, n: 1 },
        { day: '2026-01-01', n: Number.POSITIVE_INFINITY },
        { day: '2026-01-02', n: 2 },
      ],
      { types: { n: 'float' } },
    );
    const chart = await laid(rows, { type: 'line' }, { onWarning: (warning) => warnings.push(warning) });
    expect(figures(chart)).toEqual({ n: [null, 2] });
    expect(warnings).toMatchObject(['day', 'n'].map((column) => ({ code: 'CHART_VALUES_SKIPPED', column })));
  });

  test.each([
    [{ y: 'amout' }, 'UNKNOWN_COLUMN', 'Did you mean "amount"?'],
    [{ typ: 'pie' }, 'INVALID_OPTIONS', 'Did you mean "type"?'],
    [{ type: 'line', stacked: true }, 'INVALID_OPTIONS', 'for bar and area charts'],
    [{ y: ['qty', 'amount'], series: 'year' }, 'INVALID_OPTIONS', 'not both'],
    [{ type: 'pie' }, 'INVALID_OPTIONS', 'Name it as "y"'],
    [{ type: 'scatter', y: 'region' }, 'INVALID_DATA', 'needs numbers'],
    [{ type: 'scatter', x: 'region' }, 'INVALID_DATA', 'numbers or dates'],
    [{ width: 5 }, 'INVALID_OPTIONS', 'from 120'],
    [{ format: () => JSON.parse('{') }, 'HOOK_FAILED', "The chart's format"],
  ])('%j is an error', async (options, code, words) => {
    await expect(laid(sales, options)).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
  });

  test('a negative slice is an error that names it', async () => {
    await expect(laid([{ kind: 'Refunds', n: -4 }], { type: 'pie' })).rejects.toThrow('"Refunds" is -4');
  });

  test('a column of ids as the series is an error', async () => {
    const rows = Array.from({ length: 300 }, (_, id) => ({ x: 'a', id, n: 1 }));
    await expect(laid(rows, { series: 'id' })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', column: 'id' });
  });
});

describe('formats that do not draw', () => {
  const options = { x: 'region', y: 'amount', series: 'year', title: 'Sales' };
  const Page = new Controller({ stages: ['body'] }).formatter('*', { body: (f) => f.chart(sales, options) });

  test('one for people gets the figures as a table', async () => {
    const lines = defineFormat('lines', {
      open: ({ write }) => ({
        async table({ title, columns, bands }) {
          write(`${title}\n${columns.map((column) => column.title).join('|')}\n`);
          for await (const band of bands)
            if (band.kind === 'rows') for (const row of band.texts) write(`${row.join('|')}\n`);
        },
      }),
    });
    expect(await Page.render(lines)).toBe('Sales\nregion|2025|2026\nNorth|0.3|7.0\nSouth|1,200.5|\n');
  });

  test('CSV and JSON skip f.chart, and give the figures of a Chart that stands alone', async () => {
    expect([await Page.render('csv'), JSON.parse(await Page.render('json'))]).toEqual(['', []]);
    expect(JSON.parse(await render(new Chart(sales, options), 'json'))).toEqual([
      { region: 'North', 2025: 0.3, 2026: 7 },
      { region: 'South', 2025: 1200.5, 2026: null },
    ]);
  });

  test('a series that is named like x keeps a column of its own', async () => {
    const chart = new Chart([{ kind: 'a', of: 'kind', n: 1 }], { series: 'of' });
    expect(JSON.parse(await render(chart, 'json'))).toEqual([{ kind: 'a', 'kind 2': 1 }]);
  });
});

test('whole figures get separators, and the years on the x axis none', async () => {
  const data = [{ year: 2026, sold: 189694 }];
  const { x, series } = await laid(data, {});
  expect([x.texts, series[0].texts]).toEqual([['2026'], ['189,694']]);
  expect((await laid(data, { format: { separators: false } })).series[0].texts).toEqual(['189694']);
});

test('a figure that is too large to draw is not called infinite', async () => {
  const messages = [];
  const data = [1, 1e308, Number.POSITIVE_INFINITY].map((v, at) => ({ k: `k${at}`, v }));
  await laid(data, {}, { onWarning: ({ message }) => messages.push(message) });
  expect(messages).toEqual([
    expect.stringMatching(/1 of its figures.*not a finite number/),
    expect.stringMatching(/1 of its figures.*too large to draw/),
  ]);
});

test.each(['bar', 'line', 'area', 'pie', 'scatter'])('a %s chart of an empty column has no data', async (type) => {
  const chart = (v) => render(new Chart([{ k: 1, v }], { type, y: 'v' }), 'svg');
  expect(await chart(null)).toContain('No data');
  await expect(chart('word')).rejects.toMatchObject({ code: 'INVALID_DATA' });
});
