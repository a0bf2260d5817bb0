import fc from 'fast-check';
import { marked } from 'marked';
import { render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw, failure, range } from '../support/calls.ts';
import { AWKWARD, lineWidths, looseEnds, shown } from './screen.ts';

const ROWS = [
  { item: 'bolt', qty: 2 },
  { item: 'nut', qty: 10 },
];
const lines = async (text, options = {}, rows = ROWS) => shown(await render(rows, 'text', { ...options, text }));

test.each([
  ['ascii', '+------+-----+/| item | qty |/+------+-----+/| bolt |   2 |/+------+-----+'],
  ['unicode', '┌──────┬─────┐/│ item │ qty │/├──────┼─────┤/│ bolt │   2 │/└──────┴─────┘'],
  ['round', '╭──────┬─────╮/│ item │ qty │/├──────┼─────┤/│ bolt │   2 │/╰──────┴─────╯'],
  ['thick', '┏━━━━━━┯━━━━━┓/┃ item │ qty ┃/┠──────┼─────┨/┃ bolt │   2 ┃/┗━━━━━━┷━━━━━┛'],
  ['double', '╔══════╤═════╗/║ item │ qty ║/╟──────┼─────╢/║ bolt │   2 ║/╚══════╧═════╝'],
  ['markdown', '| item | qty |/|------|----:|/| bolt |   2 |'],
  ['blank', 'item  qty/bolt    2'],
  [
    { horizontal: '~', vertical: '!', junctions: '123456789' },
    '1~~~~~~2~~~~~3/! item ! qty !/4~~~~~~5~~~~~6/! bolt !   2 !/7~~~~~~8~~~~~9',
  ],
])('the border %j', async (border, expected) => {
  expect((await lines({ border }, {}, ROWS.slice(0, 1))).join('/')).toBe(expected);
});

test('each line is optional, and padding and margin are set by side', async () => {
  const bare = { top: false, bottom: false, left: false, right: false };
  expect(await lines({ border: 'unicode', lines: { ...bare, rows: true } })).toEqual([
    'item │ qty',
    '═════╪════',
    'bolt │   2',
    '─────┼────',
    'nut  │  10',
  ]);
  expect(
    await lines({ border: 'ascii', lines: { header: false, columns: false }, padding: [0, 2], margin: 1 }),
  ).toEqual([' +-----------+', ' |item  qty  |', ' |bolt    2  |', ' |nut    10  |', ' +-----------+']);
});

test('the title and the footer stand inside the frame, which grows to hold them', async () => {
  expect(
    await lines({ border: 'unicode', footer: 'Counted' }, { title: 'Stock on the shelf', totals: { qty: 'sum' } }),
  ).toEqual([
    '┌────────────────────┐',
    '│ Stock on the shelf │',
    '├──────────────┬─────┤',
    '│ item         │ qty │',
    '├──────────────┼─────┤',
    '│ bolt         │   2 │',
    '│ nut          │  10 │',
    '╞══════════════╪═════╡',
    '│ Total        │  12 │',
    '├──────────────┴─────┤',
    '│ Counted            │',
    '└────────────────────┘',
  ]);
  expect((await lines({ border: 'ascii', titleInside: false }, { title: 'T' })).slice(0, 2)).toEqual(['T', '=']);
});

test('a heading keeps its place when it does not go into a frame', async () => {
  const hook = async (f) => {
    f.heading('One');
    await f.table(ROWS, { title: 'Own' });
    f.heading('Two');
    f.write('raw\n');
    f.heading('Three');
  };
  const text = await draw('text', hook, { text: { border: 'ascii' } });
  expect(text).toMatch(/^One\n===\n\n\+-+\+\n\| +Own +\|\n.*\nTwo\n===\nraw\n\nThree\n=====\n$/s);
});

test('rules have weights, may cover some columns, and meet spans rightly', async () => {
  const rows = [...ROWS, { item: 'sold out', qty: null }];
  const options = {
    showHeader: false,
    columns: { item: { span: () => 2 } },
    stylist: (_, at) =>
      [{ cells: { qty: { ruleAfter: 'dotted' } } }, { ruleAfter: 'thick' }, { ruleBefore: 'thin' }][at],
  };
  expect(await lines({ border: 'unicode' }, options, rows)).toEqual([
    '┌──────┬────┐',
    '│ bolt │  2 │',
    '│      ├┄┄┄┄┤',
    '│ nut  │ 10 │',
    '┝━━━━━━┷━━━━┥',
    '│ sold out  │',
    '└───────────┘',
  ]);
});

test('with no border: rules, space, indent and several lines of totals', async () => {
  const options = {
    totals: { qty: 'sum' },
    footers: [{ label: 'Most', totals: { qty: 'max' }, style: { cells: { qty: { ruleAfter: 'double' } } } }],
    styles: [{ place: 'total', column: 'item', ruleBefore: 'none' }],
    stylist: (_, at) => (at === 0 ? { spaceAfter: 1 } : { spaceBefore: 2, indent: 2 }),
  };
  expect((await lines({}, options)).slice(2)).toEqual([
    'bolt     2',
    '',
    '',
    '  nut   10',
    '       ===',
    'Total   12',
    'Most    10',
    '       ===',
  ]);
});

test('the header repeats between rows, and never at the end', async () => {
  const rows = range(4, (n) => ({ n }));
  expect((await lines({ repeatHeader: 2 }, {}, rows)).join('/')).toBe('n/-/0/1//n/-/2/3');
});

test('a later, wider number closes the frame and opens a wider one', async () => {
  function* rows() {
    yield* range(2500, (n) => ({ n, note: 'x' }));
    yield { n: 123456789012, note: 'y' };
  }
  const text = await render(rows(), 'text', { text: { border: 'unicode' } });
  expect(looseEnds(text)).toEqual([]);
  expect(shown(text).slice(-4, -1)).toEqual([
    '│            n │ note │',
    '├──────────────┼──────┤',
    '│ 123456789012 │ y    │',
  ]);
});

test('a Markdown reader finds the cells that were given', async () => {
  const rows = [
    { 'a|b': '*x* | <b>\\', n: 1 },
    { 'a|b': 'two\nlines', n: 2 },
  ];
  const text = await render(rows, 'text', { totals: { n: 'sum' }, text: { border: 'markdown', width: 10 } });
  const cells = [...marked.parse(text).matchAll(/<t[dh](?: align="\w+")?>(.*)<\/t[dh]>/g)].map(([, cell]) => cell);
  expect(cells).toEqual(['a|b', 'n', '*x* | &lt;b&gt;\\', '1', 'two<br>lines', '2', 'Total', '3']);
});

test('borders line up around wide characters, whole and cut to 3', async () => {
  const rows = ['東京', '👩‍💻', 'abcd'].map((a) => ({ a }));
  expect((await lines({ border: 'ascii' }, {}, rows)).slice(2)).toEqual([
    '+------+',
    '| 東京 |',
    '| 👩‍💻   |',
    '| abcd |',
    '+------+',
  ]);
  const cut = await lines({ border: 'ascii' }, { columns: { a: { width: 3, maxLines: 1 } } }, rows);
  expect(cut.slice(2)).toEqual(['+-----+', '| 東… |', '| 👩‍💻  |', '| ab… |', '+-----+']);
});

test('whatever the table, its frame is a rectangle whose lines all meet', async () => {
  const piece = fc.constantFrom(...AWKWARD, 'a', 'word', ' ', '\n', '\t', '\x1b[31m', 'x'.repeat(25));
  const words = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(''));
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const rule = maybe(fc.constantFrom('thin', 'thick', 'double', 'dotted', 'none'));
  const look = fc.record({ ruleBefore: rule, ruleAfter: rule, indent: fc.nat(9), fill: maybe(fc.constant('gold')) });
  const style = maybe(fc.record({ spaceBefore: fc.nat(1), cells: fc.record({ a: look, n: look }) }));
  const row = fc.record({ g: fc.constantFrom('G', '東京'), a: words, b: words, n: fc.integer(), style });
  const text = fc.record({
    border: fc.constantFrom('unicode', 'round', 'thick', 'double'),
    lines: fc.record({ rows: fc.boolean(), columns: fc.boolean(), header: fc.boolean() }),
    padding: fc.nat(2),
    width: fc.option(fc.integer({ min: 10, max: 90 })),
    wrap: fc.constantFrom('word', 'character'),
    repeatHeader: fc.option(fc.integer({ min: 1, max: 3 })),
    footer: words,
    ansi: fc.boolean(),
    keepColors: fc.boolean(),
  });
  const column = fc.record({ width: maybe(fc.constantFrom(2, 7, '30%', '*')), maxLines: maybe(fc.constantFrom(1, 2)) });
  const grouping = fc.constantFrom('offset', 'inline', 'justified', 'separated', 'raw');
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 5 }),
      text,
      column,
      grouping,
      words,
      async (rows, text, a, style, title) => {
        const table = Table.from(
          rows.map(({ style: _, ...cells }, id) => ({ ...cells, id })),
          { types: { g: 'text', a: 'text', b: 'text', n: 'integer', id: 'integer' } },
        );
        const output = await render(table.groupBy('g'), 'text', {
          title,
          grouping: { style },
          totals: { n: 'sum' },
          spanningHeaders: { [`S${title}`]: ['b', 'n'] },
          columns: { a: { ...a, span: () => 2 } },
          stylist: ({ id }) => rows[id].style,
          text: { ...text, highlights: [{ pattern: /./u, color: 'red' }] },
        });
        expect(lineWidths(output), output).toHaveLength(1);
        expect(looseEnds(output), output).toEqual([]);
      },
    ),
    { numRuns: Number(process.env.RUNS ?? 150) },
  );
});

test.each([
  [{ border: 'rounded' }, /"text.border" must be one of/],
  [{ border: { vertical: '東' } }, /"text.border.vertical" must be one character/],
  [{ border: { junctions: '\x1b' } }, /"text.border.junctions"/],
  [{ lines: { row: true } }, /"text.lines.row" is unknown/],
  [{ padding: [1] }, /"text.padding"/],
  [{ highlights: [{ pattern: 'x', color: 'reddish' }] }, /"text.highlights\[0\].color"/],
])('%j is refused', async (text, message) => {
  expect((await failure(render(ROWS, 'text', { text }))).message).toMatch(message);
});
