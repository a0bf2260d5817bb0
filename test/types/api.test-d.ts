import {
  Controller,
  defineFormat,
  defineMixin,
  defineTemplate,
  input,
  Report,
  readTable,
  render,
  save,
  streamTable,
  Table,
} from 'tallypress';
import { Invoice } from 'tallypress/documents';
import { expectTypeOf, test } from 'vitest';
import { z } from 'zod';

const sales = Table.from([{ region: 'N', qty: 1, amount: 2.5 }]);

test('the row type follows through operations', () => {
  const next = sales
    .addColumn('net', (row) => row.amount / 1.19, { type: 'decimal', scale: 2 })
    .select('region', 'net');
  expectTypeOf(next.rows).toEqualTypeOf<readonly { region: string; net: number }[]>();
  expectTypeOf(sales.groupBy('region').summarize({ orders: 'count', amount: 'sum' }).rows).toEqualTypeOf<
    readonly { region: string; orders: number; amount: number }[]
  >();
  expectTypeOf(sales.sum('qty')).toBeNumber();
  // @ts-expect-error
  next.sortBy('qty');
  // @ts-expect-error
  sales.summarize({ amuont: 'sum' });
  // @ts-expect-error
  render(sales, 'text', { totals: { amuont: 'sum' } });
  // @ts-expect-error
  save(sales.groupBy('region'), 'a.pdf', { totals: { amuont: 'sum' } });
  save(sales.groupBy('region'), 'a.pdf', {
    totals: { amount: 'sum' },
    columns: { qty: { format: (qty) => qty.toFixed() } },
  });
});

test('declared types give the row type of a file', async () => {
  const table = await readTable('a.csv', { types: { qty: 'integer', big: 'bigdecimal', day: 'date?' } });
  table.filter((row) => {
    expectTypeOf(row.qty).toBeNumber();
    expectTypeOf(row.day).toEqualTypeOf<string | null>();
    return row.undeclared;
  });
  expectTypeOf(table.sum('big')).toBeString();
  await save(
    table
      .addColumn('half', (row) => row.qty / 2)
      .filter((row) => row.half > row.qty)
      .groupBy('other'),
    'a.pdf',
    { totals: { half: 'sum' } },
  );
  await save(streamTable('a.csv').groupBy('any'), 'a.xlsx', { totals: { other: 'sum' } });
});

test('text formats give strings and binary ones Buffers', async () => {
  expectTypeOf(await render(sales, 'csv')).toBeString();
  expectTypeOf(await render([{ a: 1 }], 'pdf')).toEqualTypeOf<Buffer>();
});

const Sheet = new Controller({
  stages: ['header', 'hours'],
  data: input<typeof sales | undefined>(),
  options: {
    start: 'date',
    title: { type: 'text', default: 'Sheet' },
    days: 'integer?',
    tags: z.array(z.string()).default([]),
  },
  setup: async ({ data }) => (data ?? sales).groupBy('region'),
  helpers: {
    period() {
      return `from ${this.options.start}`;
    },
  },
});

test('options, data and helpers reach hooks and callers', () => {
  Sheet.formatter('*', {
    header(f) {
      expectTypeOf(f.options).toEqualTypeOf<{
        readonly start: string;
        readonly title: string;
        readonly days: number | null;
        readonly tags: string[];
      }>();
      expectTypeOf(f.period()).toBeString();
      // @ts-expect-error
      f.doc;
    },
    hours: (f) => f.table(f.data, { totals: { qty: 'sum' } }),
  });
  Sheet.formatter('pdf', { header: (f) => f.padTop(4, () => f.doc.circle(1, 1, 1)) });
  Sheet.formatter(['html', 'text'], { header: (f) => f.write('') });
  // @ts-expect-error
  Sheet.formatter('*', { footer() {} });
  // @ts-expect-error
  Sheet.formatter('*', { hours: (f) => f.table(f.data, { totals: { qyt: 'sum' } }) });
  Sheet.render('pdf', { options: { start: '2026-01-05', days: '3' }, template: 'any' });
  // @ts-expect-error
  Sheet.render('pdf');
  // @ts-expect-error
  Sheet.render('pdf', { options: { start: '2026-01-05', titel: '' } });
  // @ts-expect-error
  Sheet.extend({ options: { more: 'text' } }).render('pdf', { options: { start: '2026-01-05' } });
  // @ts-expect-error
  Invoice.render('pdf', { data: { number: '1' } });
  new Report({ name: 'a', controller: Sheet, options: { start: '2026-01-05' }, save: 'a.pdf' });
  // @ts-expect-error
  new Report({ name: 'a', controller: Sheet, options: { strat: '2026-01-05' }, save: 'a.pdf' });
  new Report({
    name: 'a',
    data: ({ options }) => [{ a: options.any }],
    render: { totals: { a: 'sum' } },
    save: 'a.pdf',
  });
});

test('a mixin brings its helpers, and fits only a controller with what it needs', () => {
  const dated = defineMixin({ options: input<{ start: string }>(), helpers: { year: () => 2026 } });
  const branded = defineMixin({ options: input<{ company: string }>() });
  Sheet.formatter('*', { header: (f) => expectTypeOf(f.year()).toBeNumber() }, { mixins: [dated] });
  // @ts-expect-error
  Sheet.formatter('*', {}, { mixins: [branded] });
});

const sgml = defineFormat('sgml', {
  open: () => ({ table: async () => {}, helpers: { element: (name: string) => name } }),
});

declare module 'tallypress' {
  interface Formats {
    sgml: typeof sgml;
  }
}

test("templates are typed, and so is a format of one's own", async () => {
  defineTemplate('a', {
    page: { layout: 'landscape' },
    text: { fontSize: 9, width: 80 },
    csv: { totals: true },
    labels: { invoice: { amountDue: 'Pay' } },
  });
  // @ts-expect-error
  defineTemplate('a', { table: { fontsize: 9 } });
  Sheet.formatter('sgml', { header: (f) => f.element('a') });
  expectTypeOf(await render(sales, sgml)).toBeString();
});
