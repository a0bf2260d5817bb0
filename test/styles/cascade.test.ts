import { defineTemplate, RowStream, render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { csvRows, SHOWN, shownLines } from '../support/formats.ts';
import { probe } from '../support/probe.ts';

const sales = Table.from([
  { region: 'North', item: 'nails', qty: 2, amount: 10.5 },
  { region: 'North', item: 'screws', qty: 3, amount: -4.25 },
  { region: 'South', item: 'bolts', qty: 1, amount: 7 },
  { region: 'South', item: null, qty: 4, amount: null },
]);
const grouped = sales.groupBy('region');
const totals = { amount: 'sum' };
const grey = (at) => `#00000${at}`;

describe('rules', () => {
  test('each place has its own cells', async () => {
    const places = ['header', 'groupHeader', 'body', 'groupFirstRow', 'firstRow', 'groupTotal', 'total'];
    const styles = places.map((place, at) => ({ place, color: grey(at) })).reverse();
    const { each } = await probe(grouped, { totals, styles });
    expect(each('color', 0)).toEqual([0, 1, 4, 2, 5, 1, 3, 2, 5, 6].map(grey));
  });

  test('the first row of a group stays so across batches, and the table’s first is also its group’s', async () => {
    const rows = RowStream.from(range(2500, (at) => ({ half: at < 1500 ? 'a' : 'b', at })));
    const { of } = await probe(rows.groupBy('half'), { styles: [{ place: 'groupFirstRow', bold: true }] });
    expect(of('body').flatMap(({ texts, looks }) => (looks[0].bold ? texts : []))).toEqual(['0', '1500']);
  });

  test('each step of the precedence beats those before it, in whatever order they are given', async () => {
    const steps = [
      { template: [{ column: 'amount', place: 'firstRow' }] },
      { styles: [{}] },
      { styles: [{ type: 'number' }] },
      { styles: [{ type: 'decimal' }] },
      { styles: [{ column: 'amount' }] },
      { column: {} },
      { styles: [{ place: 'body' }] },
      { styles: [{ place: 'firstRow' }] },
      { styles: [{ when: 10.5 }] },
      { row: {} },
    ];
    for (let count = 1; count <= steps.length; count++) {
      const used = steps
        .slice(0, count)
        .map((step, at) => ({ ...step, color: grey(at) }))
        .reverse();
      const rules = (key) => used.flatMap(({ color, ...step }) => step[key]?.map((rule) => ({ ...rule, color })) ?? []);
      const colorOf = (key) => ({ color: used.find((step) => step[key])?.color });
      const options = {
        template: { table: { styles: rules('template') } },
        styles: rules('styles'),
        columns: { amount: colorOf('column') },
      };
      const { of } = await probe(sales, { ...options, stylist: () => colorOf('row') });
      expect(of('body')[0].looks[3].color).toBe(grey(count - 1));
    }
  });

  test('a rule with no place reaches values and totals, aligns the header, and leaves labels alone', async () => {
    const { each, texts } = await probe(sales, {
      totals,
      columns: { item: 'U', region: 'Uc[red]', amount: 'Lc[red]~B' },
    });
    expect(each('color', 3)).toEqual([undefined, ...Array(5).fill('#ff0000')]);
    expect(new Set(each('align', 3))).toEqual(new Set(['left']));
    expect(each('bold', 3)).toEqual([true, false, false, false, false, true]);
    expect([texts[0][1], texts[1][1], texts.at(-1)[0]]).toEqual(['item', 'NAILS', 'Total']);
  });

  test('formats merge key by key, and a template’s rules add to its base’s', async () => {
    const base = defineTemplate('money', { table: { styles: [{ type: 'decimal', format: { currency: 'EUR' } }] } });
    const template = {
      base,
      table: {
        styles: [
          { type: 'decimal', format: { negative: 'parentheses' } },
          { column: 'absent', bold: true },
        ],
      },
    };
    const { texts } = await probe(sales, { template, totals, styles: [{ place: 'total', directives: '0.0' }] });
    expect(texts.map((cells) => cells[3])).toEqual(['amount', '€10.50', '(€4.25)', '€7.00', '', '€13']);
  });

  test('rules by value reach totals too, and a test sees no empty cell', async () => {
    const styles = [
      { column: 'amount', when: (amount) => amount.toFixed() < 7, bold: true, color: 'red' },
      { when: null, nullText: '–', align: 'center' },
    ];
    const { each, of } = await probe(grouped, { totals, styles });
    expect(each('color', 2).flatMap((color, at) => (color ? at : []))).toEqual([3, 4]);
    expect(of('body')[3]).toMatchObject({
      texts: ['–', '4', '–'],
      looks: [{ align: 'center' }, { align: 'right' }, { align: 'center' }],
    });
  });

  test('a name that is not repeated, and the column for labels, are not empty cells', async () => {
    const styles = [{ nullText: '–' }];
    const { texts } = await probe(grouped, { styles, grouping: { style: 'justified' } });
    expect(texts.filter((cells) => cells.length > 1).map(([name]) => name)).toEqual([
      'region',
      'North',
      '',
      'South',
      '',
    ]);
    expect((await probe(sales.select('amount'), { styles, totals })).texts[4]).toEqual(['', '–']);
  });

  test.each(SHOWN)('%s makes room for what styles make of a cell', async (format) => {
    const stylist = (row) =>
      row.qty === 3 && { cells: { amount: { format: { style: 'currency', scale: 9 }, indent: 4 } } };
    const lines = await shownLines(format, await render(sales, format, { stylist, width: 'fit' }));
    expect(lines[2]).toBe('North screws 3 -$4.250000000');
  });
});

describe('columns', () => {
  test('order, and hiding in all formats or some', async () => {
    const options = { columnOrder: ['amount', 'item'], columns: { qty: { hide: true }, region: { hide: ['csv'] } } };
    expect((await probe(sales, options)).texts[0]).toEqual(['amount', 'item', 'region']);
    expect(csvRows(await render(sales, 'csv', options))[1]).toEqual(['10.50', 'nails']);
    expect(csvRows(await render(grouped, 'csv', options))[1]).toEqual(['10.50', 'nails']);
  });

  test('a hidden column takes its total with it', async () => {
    const { texts } = await probe(sales, { totals, columns: { amount: { hide: true } } });
    expect(texts).toHaveLength(5);
  });

  test('styles never change what CSV and JSON hold', async () => {
    const options = { styles: [{ directives: 'U$0.0n[-]' }], stylist: () => ({ format: () => 'x' }) };
    for (const format of ['csv', 'json'])
      expect(await render(sales, format, options)).toBe(await render(sales, format));
  });
});

describe('the stylist', () => {
  const rowStyles = {
    loud: { bold: true, indent: 2, spaceBefore: 1, cells: { qty: 'I' } },
    quiet: { color: 'gray', bold: false },
  };

  test('names, objects and lists of them', async () => {
    const answers = [
      'loud',
      ['loud', false, 'quiet'],
      { ruleAfter: true, cells: { qty: { underline: true } } },
      undefined,
    ];
    const [loud, both, own, none] = (await probe(sales, { rowStyles, stylist: (_row, index) => answers[index] })).of(
      'body',
    );
    expect(loud).toMatchObject({
      row: { names: ['loud'], spaceBefore: 1 },
      looks: [{ bold: true, indent: 2 }, { indent: 0 }, { italic: true }, {}],
    });
    expect(both).toMatchObject({
      row: { names: ['loud', 'quiet'] },
      looks: [{ bold: false, color: '#808080' }, {}, { italic: true }, {}],
    });
    expect(own.looks.map(({ ruleAfter, underline }) => `${ruleAfter} ${underline}`)).toEqual([
      'thin false',
      'thin false',
      'thin true',
      'thin false',
    ]);
    expect([none.row, none.looks[0].bold]).toEqual([undefined, false]);
  });

  test('a hidden row still counts, an uncounted one still shows, and the next row is first', async () => {
    const stylist = (row) => ({ hide: row.qty === 2 && ['probe'], counted: row.qty !== 1 });
    const { texts, of } = await probe(grouped, { totals, stylist, styles: [{ place: 'firstRow', case: 'upper' }] });
    expect(texts.map((cells) => cells.join(' ').trim())).toEqual([
      'item qty amount',
      'North',
      'SCREWS 3 -4.25',
      'North total  6.25',
      'South',
      'bolts 1 7.00',
      '4',
      'South total  0.00',
      'Total  6.25',
    ]);
    expect(of('total')[0].band.ofShownRows).toBe(false);
    expect(await render(grouped, 'text', { totals, stylist })).toMatch(/nails.*Total +6\.25/s);
  });

  test.each([
    [{ rowStyles, stylist: () => 'lout' }, 'INVALID_OPTIONS', 'Did you mean "loud"?'],
    [{ stylist: () => ({ blod: true }) }, 'INVALID_OPTIONS', 'stylist for row 1: "blod" is unknown'],
    [{ stylist: async () => ({}) }, 'INVALID_OPTIONS', 'stylist for row 1'],
    [{ stylist: () => ({ cells: { amout: 'B' } }) }, 'UNKNOWN_COLUMN', '"amout"'],
    [{ stylist: (row) => row.item.length > 99 }, 'HOOK_FAILED', 'The stylist, for row 4, failed'],
    [{ stylist: () => ({ hide: ['cvs'] }) }, 'UNKNOWN_FORMAT', '"cvs"'],
    [{ styles: [{ column: 'amout' }] }, 'UNKNOWN_COLUMN', '"amout"'],
    [{ styles: [{ place: 'footer' }] }, 'INVALID_OPTIONS', '"styles[0].place" must be'],
    [{ styles: [{ color: 'url(x)' }] }, 'INVALID_OPTIONS', 'a colour such as'],
    [{ styles: [{ when: (value) => value.x.y }] }, 'HOOK_FAILED', 'for the column "region"'],
    [{ columnOrder: ['amout'] }, 'UNKNOWN_COLUMN', '"amout"'],
    [{ columns: { qty: { width: '120%' } } }, 'INVALID_OPTIONS', '"25%"'],
  ])('bad styles are explained: %#', async (options, code, words) => {
    const error = await failure(render(sales, 'html', options));
    expect([error.code, error.message]).toEqual([code, expect.stringContaining(words)]);
  });
});
