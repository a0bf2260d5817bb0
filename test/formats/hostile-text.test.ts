import { spawnSync } from 'node:child_process';
import { parse } from 'csv-parse/sync';
import { marked } from 'marked';
import { SaxesParser } from 'saxes';
import { Chart, readTable, render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { folder } from '../support/folder.ts';
import { elements, textOf } from '../support/html.ts';
import { linesOf } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';
import { readXlsx } from '../support/xlsx.ts';

const HOSTILE = [
  '<script>x()</script>',
  '</td><img src=x onerror=y>',
  '&amp; &#60; ]]> <!--',
  '=HYPERLINK("a","b")',
  '@SUM(1+1)',
  '{{title}} {group} $&',
  '**b** _i_ `c` ~~s~~',
  '[a](javascript:b) ![c](d)',
  '| a | b \\| c',
  '# h [[file:a]] {{{m}}}',
  '\\input{a} % $x^2$ & ~',
  ') Tj (a \\) ET',
  '"a","b";c',
  '_x0041_ &P',
  '\u001b[31m\u001b]0;t\u0007',
];

/** The text as a title, a column's name, a group's name, a cell and a footer's label. Each is told by its last word. */
const PLACES = ['title', 'column', 'group', 'cell', 'label'];

function document(text, format) {
  const [title, column, group, cell, label] = PLACES.map((place) => `${text} ${place}`);
  const data = Table.from([{ by: group, [column]: cell, n: 1 }]).groupBy('by');
  const footers = [{ label: () => label, totals: { n: 'sum' } }];
  return render(data, format, { title, footers, page: { footer: null, layout: 'landscape' }, onWarning() {} });
}

const ALLOWED = new Set(
  'html head body meta title style main h1 p div table caption thead tbody tfoot tr th td strong'.split(' '),
);

function pageText(html) {
  const visit = (node) => [node.tagName, ...(node.childNodes ?? []).flatMap(visit)];
  const [page] = elements(html, 'html');
  expect(visit(page).filter((tag) => tag && !ALLOWED.has(tag))).toEqual([]);
  return elements(page, 'h1', 'th', 'td').map(textOf).join('\n');
}

/** Each format's output as its reader shows it, having checked that nothing in it became more than text. */
const READERS = {
  html: pageText,
  markdown: (source) => pageText(marked.parse(source)),
  pdf: async (bytes) => (await linesOf(bytes)).join('\n'),
  text: (text) => text,
  xlsx(bytes) {
    const { cells, rows } = readXlsx(bytes);
    for (const { formula } of cells.flat()) expect(formula ?? 'SUBTOTAL(').toMatch(/SUBTOTAL\(/);
    return rows.flat().join('\n');
  },
  async org(source) {
    const { columns, rows } = await readTable({ text: source }, { format: 'org', onWarning() {} });
    expect(source).not.toMatch(/\[\[|\{\{\{|\| *=/);
    const title = source.split('\n').find((line) => line.includes(' title'));
    return [
      title.replaceAll('\u200b', '').replaceAll('\\dollar{}', '$').replaceAll('\\vert{}', '|'),
      ...columns.map(({ name }) => name),
      ...rows.flatMap(Object.values),
    ].join('\n');
  },
  latex(source) {
    const cwd = folder({ 'main.tex': source });
    expect(
      spawnSync('pdflatex', ['-interaction=nonstopmode', '-halt-on-error', '-no-shell-escape', 'main.tex'], { cwd })
        .status,
    ).toBe(0);
    return String(spawnSync('pdftotext', ['-raw', 'main.pdf', '-'], { cwd }).stdout);
  },
};

const squeezed = (text) => text.replace(/\s+/g, '');
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const CONTROLS = /[\u0007\u001b]/;

describe.each(Object.keys(READERS))('%s', (format) => {
  test.for(HOSTILE)('shows %j as text', async (text, context) => {
    if (format === 'latex') needs(context, 'pdflatex', 'pdftotext');
    const content = await document(text, format);
    const shown = squeezed(await READERS[format](content));
    // A control character has a stand-in of the format's choosing, and the rest must follow it.
    const kept = CONTROLS.test(text) ? /\[31m.{0,8}\]0;t.{0,8}/.source : squeezed(text).replace(/[^\w]/g, '\\$&');
    for (const place of PLACES) expect(shown).toMatch(new RegExp(kept + place, 's'));
    if (typeof content === 'string') expect(content).not.toMatch(CONTROLS);
  });
});

test.each(HOSTILE)('the formats for programs keep %j, and no spreadsheet would run it', async (text) => {
  const [column, group, cell] = ['column', 'group', 'cell'].map((place) => `${text} ${place}`);
  expect(JSON.parse(await document(text, 'json'))).toEqual([{ by: group, [column]: cell, n: 1 }]);
  const guarded = (each) => (/^[=@]/.test(each) ? `'${each}` : each);
  for (const [format, delimiter] of [
    ['csv', ','],
    ['tsv', '\t'],
  ])
    expect(parse(await document(text, format), { delimiter })).toEqual([
      ['by', guarded(column), 'n'],
      [guarded(group), guarded(cell), '1'],
    ]);
});

test.each(HOSTILE.slice(0, -1))('a chart in SVG shows %j as text', async (text) => {
  const rows = ['a', 'b'].map((series) => ({ x: `${text} x`, series: `${text} ${series}`, y: 1 }));
  const parser = new SaxesParser();
  const [tags, texts] = [new Set(), []];
  parser.on('opentag', ({ name }) => tags.add(name));
  parser.on('text', (each) => texts.push(each));
  parser
    .write(await render(new Chart(rows, { x: 'x', y: 'y', series: 'series', title: `${text} title` }), 'svg'))
    .close();
  expect([...tags].filter((tag) => !/^(svg|title|desc|g|rect|path|text|tspan)$/.test(tag))).toEqual([]);
  expect(texts).toEqual(expect.arrayContaining(['x', 'a', 'b', 'title'].map((place) => `${text} ${place}`)));
});
