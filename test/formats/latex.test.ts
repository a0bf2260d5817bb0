import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { Controller, readTable, render, Table } from 'tallypress';
import { beforeEach, expect, test } from 'vitest';
import { draw, range, root, warnings } from '../support/calls.ts';
import { file, folder } from '../support/folder.ts';
import { ledgerCsv } from '../support/ledger.ts';
import { needs } from '../support/tools.ts';

beforeEach((context) => needs(context, 'pdflatex', 'pdftotext', 'pdftoppm'));

/** Compiles a document, which must give no error and stick out nowhere, and reads its pages' lines. */
function compile(source, { runs = 1, files } = {}) {
  const cwd = folder({ 'main.tex': source, ...files });
  const flags = ['-interaction=nonstopmode', '-halt-on-error', '-no-shell-escape'];
  const log = range(runs, () => String(spawnSync('pdflatex', [...flags, 'main.tex'], { cwd }).stdout)).at(-1);
  expect(log.match(/^(!|Overfull).*\n.*\n.*/gm)).toBe(null);
  const text = String(spawnSync('pdftotext', ['-layout', 'main.pdf', '-'], { cwd }).stdout);
  const pages = text
    .split('\f')
    .slice(0, -1)
    .map((page) =>
      page
        .split('\n')
        .map((line) => line.replace(/\s+/g, ' ').trim())
        .filter(Boolean),
    );
  return { pages, lines: pages.flat(), cwd };
}

const bare = { page: { footer: null } };

test('a long grouped table repeats its header, keeps every row, and numbers its pages', async () => {
  const table = await readTable({ text: ledgerCsv(150) });
  const source = await render(table.groupBy('region'), 'latex', { title: 'Ledger', totals: { amount: 'sum' } });
  const { pages, lines } = compile(source, { runs: 2 });
  expect(pages.length).toBeGreaterThan(2);
  for (const [at, page] of pages.entries()) {
    expect(page.filter((line) => line === 'id date customer item qty price amount')).toHaveLength(1);
    expect(page.at(-1)).toBe(`Ledger Page ${at + 1} of ${pages.length}`);
  }
  expect(lines.filter((line) => /^\d+ 2025-/.test(line))).toHaveLength(150);
  expect(lines.at(-2)).toBe(`Total ${table.sum('amount').toLocaleString('en-US', { minimumFractionDigits: 2 })}`);
});

test("no page ends with a group's name, or starts with a total", async () => {
  const hook = async (f) => {
    for (const count of range(10, (at) => 34 + at)) {
      const rows = range(count + 2, (n) => ({ g: n < count ? 'East' : 'West', a: 'row', n }));
      await f.table(Table.from(rows).groupBy('g'), { totals: { n: 'sum' } });
      f.pageBreak();
    }
  };
  const { pages } = compile(await draw('latex', hook, bare));
  expect(pages.length).toBeGreaterThan(15);
  expect(pages.filter((page) => /total/i.test(page[1]) || page.at(-1) === 'West')).toEqual([]);
});

test('special characters stay text, wherever they stand', async () => {
  const texts = [
    '\\input{x} \\end{longtable}',
    '#1 $x$ 5% a&b a_b ^^41 ~',
    '[1cm] *',
    '*a',
    '-- --- ,, << >> !` ?` \'\' "|"',
  ];
  const source = await draw(
    'latex',
    async (f) => {
      for (const text of texts) {
        f.heading(text);
        f.text(text, { link: 'https://example.org/}\\x{%41#a_b&c~é$^^' });
        await f.table(Table.from([{ g: text, [text]: text }]).groupBy('g'), { title: text });
      }
    },
    bare,
  );
  expect(compile(source).lines).toEqual(texts.flatMap((text) => range(6, () => text)));
});

test('no character stops pdflatex: one that it lacks is spelt out, with a warning', async () => {
  const { list, onWarning } = warnings();
  const codes = [...range(0x400), ...range(0x280, (at) => 0x2000 + at), 0xe3f, 0x1e9e];
  const hook = (f) => {
    f.text('Čech €5 東 😀');
    for (const bold of [false, true]) f.text(codes.map((code) => String.fromCodePoint(code)).join(' '), { bold });
  };
  expect(compile(await draw('latex', hook, { onWarning })).lines[0]).toBe('Čech €5 [U+6771] [U+1F600]');
  expect(list).toMatchObject([{ code: 'MISSING_GLYPH', message: expect.stringContaining('lualatex') }]);
  expect(await render([{ a: '東京' }], 'latex', { latex: { engine: 'lualatex' }, onWarning })).toContain('東京');
  expect(list).toHaveLength(1);
  const narrow = await render([{ a: 'word '.repeat(50), b: '₹5' }], 'latex', { onWarning });
  expect(compile(narrow).lines[1]).toMatch(/\[U\+20B9\]5$/);
});

test('long words wrap, and a cell taller than the page keeps every line', async () => {
  const tall = range(200, (at) => `line${at}`);
  const rows = [
    { text: 'x'.repeat(300), n: 9.99 },
    { text: tall.join('\n'), n: 1 },
    { text: 'word '.repeat(2000), n: 2 },
  ];
  const all = compile(await render(rows, 'latex', bare))
    .lines.filter((line) => line !== 'text n')
    .join(' ');
  expect([all.match(/x/g).length, all.match(/line\d+/g), all.match(/word/g).length]).toEqual([300, tall, 2000]);
  expect(all).toContain('9.99');
});

test('a table too wide for the page shrinks to fit, and says so', async () => {
  const { codes, onWarning } = warnings();
  const row = Object.fromEntries(range(31, (at) => [`d${at}`, 1000 + at]));
  expect(compile(await render([row], 'latex', { ...bare, onWarning })).lines[1]).toBe(Object.values(row).join(' '));
  expect(codes()).toEqual(['TABLE_TOO_WIDE']);
});

test.each(['offset', 'inline', 'justified', 'separated', 'raw'])(
  'styles compile in the %s style, a page to each group',
  async (style) => {
    const rows = range(6, (at) => ({
      g: at < 3 ? 'East' : 'West',
      a: `item${at}`,
      b: at === 1 ? null : 'x',
      n: at,
      d: 'note',
    }));
    const source = await render(Table.from(rows).groupBy('g'), 'latex', {
      template: 'ledger',
      page: { watermark: '100% draft' },
      grouping: { style, newPage: true },
      spanningHeaders: { Both: ['b', 'n'] },
      columns: { a: { span: () => 2, detail: 'd', underline: true }, n: { width: '20%' } },
      styles: [{ column: 'n', place: 'total', ruleBefore: 'double', ruleAfter: 'thick' }],
      stylist: ({ n }) =>
        n === 4 && {
          fill: '#ff0000',
          color: 'white',
          italic: true,
          indent: 2,
          align: 'center',
          spaceBefore: 1,
          ruleAfter: 'dotted',
        },
      totals: { n: 'sum' },
      footers: [{ label: 'Top', totals: { n: 'max' } }],
    });
    const { pages, lines, cwd } = compile(source);
    expect(pages.map((page) => page.join().match(/item\d/g).length)).toEqual([3, 3]);
    expect(lines).toEqual(expect.arrayContaining(['East total 3', 'West total 12', 'Total 15', 'Top 5']));
    const picture = PNG.sync.read(spawnSync('pdftoppm', ['-png', '-r', '36', '-f', '2', 'main.pdf'], { cwd }).stdout);
    expect([picture.width, picture.height, picture.data.includes(Buffer.of(255, 0, 0, 255, 255, 0, 0))]).toEqual([
      421,
      298,
      true,
    ]);
  },
);

test('a fragment compiles in a narrower document, with the packages that it names', async () => {
  const part = await render([{ text: 'some words '.repeat(30), n: 1 }], 'latex', {
    title: 'Part',
    latex: { fragment: true },
  });
  const packages = part.match(/\\usepackage\S+/g).join('');
  const main = `\\documentclass{article}${packages}\\usepackage{lmodern}\\begin{document}\\input{part}\\end{document}`;
  expect(
    compile(main, { files: { 'part.tex': part } })
      .lines.join(' ')
      .match(/words/g),
  ).toHaveLength(30);
});

test('the whole vocabulary, and separate documents that count their own pages', async () => {
  const { codes, onWarning } = warnings();
  const picture = file('dot.png', PNG.sync.write(new PNG({ width: 8, height: 8 })));
  const letter = new Controller({ stages: ['body'] }).formatter('*', {
    body(f) {
      f.heading('Letter', { subtitle: 'Sub' });
      f.fields({ Due: '2026-03-01' });
      f.markdown('1. **one** ~~two~~\n\n> `a\\b`\n\n| h |\n|---|\n| c |');
      f.rule();
      f.pageBreak();
      f.image(picture);
      f.image(root('examples/invoice/logo.svg'), { alt: 'Logo' });
      f.write('\\textsc{raw}\n');
    },
  });
  const source = await draw(
    'latex',
    async (f) => {
      for (const _ of range(2)) await f.render(letter, { separate: true });
    },
    { onWarning },
  );
  const { pages, cwd } = compile(source, { runs: 2 });
  const each = [
    ['Letter', 'Sub', 'Due 2026-03-01', '1. one two', 'a\\b', 'h', 'c', 'Letter Page 1 of 2'],
    ['[Logo]', 'raw', 'Letter Page 2 of 2'],
  ];
  expect(pages).toEqual([...each, ...each]);
  expect(readFileSync(join(cwd, 'main.pdf')).includes('/Subtype /Image')).toBe(true);
  expect(codes()).toEqual(['IMAGE_SKIPPED', 'IMAGE_SKIPPED']);
});

test('no rows still make a document', async () => {
  expect(compile(await render([], 'latex', bare)).pages).toEqual([[]]);
  expect(
    compile(
      await render(
        Table.from([{ a: 1 }]).filter(() => false),
        'latex',
        bare,
      ),
    ).lines,
  ).toEqual(['a']);
});
