import { readTable, render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw, root, warnings } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { ledgerCsv } from '../support/ledger.ts';

const readBack = (org, options) => readTable(file('table.org', org), options);
const body = (org) => org.split('\n').slice(2, -1);

const sales = Table.from([
  { region: 'East', item: 'rope', qty: 1 },
  { region: 'East', item: '東京', qty: 20 },
  { region: 'West', item: 'oar', qty: 300 },
]);

test('a plain table reads back the same, however long', async () => {
  const table = await readTable({ text: ledgerCsv(2500) });
  const back = await readBack(await render(table, 'org', { title: 'Ledger' }));
  expect([back.columns, back.rows]).toEqual([table.columns, table.rows]);
});

test('everyday text reads back untouched', async () => {
  const texts = ['a|b', '-', '---', '-7 days', 'unit_price', '2 * 3', 'a/b/c', '+49 30 1234', '$5', 'x < y', '[draft]'];
  const rows = texts.map((text) => ({ text, n: 1 }));
  expect((await readBack(await render(rows, 'org'), { nulls: [] })).rows).toEqual(rows);
});

test('rules part groups, and our reader finds them again', async () => {
  const options = { totals: { qty: 'sum' }, footers: [{ label: 'Top', totals: { qty: 'max' } }] };
  expect(body(await render(sales.groupBy('region'), 'org', options))).toEqual([
    '| item         |   qty |',
    '| <l>          |   <r> |',
    '|--------------+-------|',
    '| *East*       |       |',
    '| rope         |     1 |',
    '| 東京         |    20 |',
    '| *East total* |  *21* |',
    '|--------------+-------|',
    '| *West*       |       |',
    '| oar          |   300 |',
    '| *West total* | *300* |',
    '|--------------+-------|',
    '| *Total*      | *321* |',
    '| *Top*        | *300* |',
  ]);
  const raw = await render(sales.groupBy('region'), 'org', { grouping: { style: 'raw' } });
  expect((await readBack(raw)).rows.map(({ group }) => group)).toEqual([1, 1, 2]);
});

test.each([
  ['{{{time(%Y)}}}', /\{\{\{/],
  ['[[shell:ls][x]]', /\[\[|shell:/],
  ['https://example.org', /https:/],
  ['*b* /i/ _u_ =v= ~c~ +s+', /(^|\s)[*/_=~+][bivucs]/m],
  ['=vsum(@2..@3)', /\| =/],
  [':=1', /\| :=/],
  ['<10>', /<10>/],
  ['<2026-03-01> [fn:1] <<here>>', /<2|\[f|<</],
  ['src_sh{ls} call_x() @@html:<b>@@', /src_|call_|@@/],
  ['\\alpha $x$', /\\alpha|\$/],
  ['#+INCLUDE: "x"', /^#\+INCLUDE/m],
  ['* item', /^\* item\n\n\* item/m],
  ['- item', /^- item/m],
  ['COMMENT x :noexport:', /^\* COMMENT|^\* .*:$/m],
  ['/', /\| \/ +\|/],
])('%s stays text', async (text, syntax) => {
  const org = await draw('org', async (f) => {
    f.heading(text);
    f.text(text);
    await f.table([{ [text]: text }]);
  });
  expect(body(org).join('\n')).not.toMatch(syntax);
  expect(org.replaceAll('\u200b', '').replaceAll('\\dollar{}', '$').split(text)).toHaveLength(5);
});

test('line breaks in cells become spaces, with one warning a column', async () => {
  const { codes, onWarning } = warnings();
  const rows = [
    { a: 'x\ny', b: 'oar', c: 'ash' },
    { a: 'z\r\n| w', b: 'mast', c: null },
  ];
  const org = await render(rows, 'org', { onWarning, columns: { b: { detail: 'c' } } });
  expect((await readBack(org)).rows).toEqual([
    { a: 'x y', b: 'oar – ash' },
    { a: 'z | w', b: 'mast' },
  ]);
  expect(codes()).toEqual(['LINES_JOINED']);
});

test('styles: emphasis, indent, width, rules, space and spanning headers', async () => {
  const org = await render(
    [
      { a: 'x', b: 1 },
      { a: 'y', b: 2 },
    ],
    'org',
    {
      columns: { a: { width: 8 } },
      spanningHeaders: { Top: ['b'] },
      stylist: ({ b }) =>
        b === 2 && { italic: true, underline: true, indent: 2, ruleBefore: true, ruleAfter: true, spaceBefore: 1 },
    },
  );
  expect(body(org)).toEqual([
    '|           |   Top |',
    '| a         |     b |',
    '| <l8>      |   <r> |',
    '|-----------+-------|',
    '| x         |     1 |',
    '|           |       |',
    '|-----------+-------|',
    '| \\_  /_y_/ | /_2_/ |',
    '|-----------+-------|',
  ]);
});

test('the whole vocabulary', async () => {
  const { codes, onWarning } = warnings();
  const logo = root('examples/invoice/logo.svg');
  const hook = (f) => {
    f.heading('Title', { level: 2, subtitle: 'Sub' });
    f.text('Street', { tight: true, bold: true });
    f.text('Town', { link: 'https://example.org' });
    f.fields({ Due: '2026-03-01' });
    f.rule();
    f.pageBreak();
    f.markdown('1. **one** `x`\n\n> q\n\n```\n* code\n```\n\n| a |\n|---|\n| b |');
    f.image(logo);
    f.image(Buffer.from('<svg></svg>'), { alt: 'Seal' });
    f.write('# raw\n');
  };
  expect(body(await draw('org', hook, { onWarning })).filter(Boolean)).toEqual([
    ...['** Title', 'Sub', '*Street* \\\\', '[[https://example.org][Town]]', '- Due :: 2026-03-01', '-----'],
    ...['#+LATEX: \\newpage', '1. *one* ~x~', '#+BEGIN_QUOTE', 'q', '#+END_QUOTE', ': * code'],
    ...['| a   |', '|-----|', '| b   |', `[[file:${logo}]]`, 'Seal', '# raw'],
  ]);
  expect(codes()).toEqual(['IMAGE_SKIPPED']);
});
