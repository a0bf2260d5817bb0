import { render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { draw, failure, range, warnings } from '../support/calls.ts';
import { linesOf, outside, overlaps, readPdf } from '../support/pdf.ts';

const bare = { page: { footer: null } };
const pagesOf = async (data, options) => readPdf(await render(data, 'pdf', { ...bare, ...options }));
const drawn = async (hook, call) => readPdf(await draw('pdf', hook, { ...bare, ...call }));
const groups = (sizes) =>
  Table.from(
    Object.entries(sizes).flatMap(([g, size]) => range(size, (at) => ({ g, item: `${g}-${at}`, n: 1 }))),
  ).groupBy('g');
const pageWith = (pages, line) => pages.findIndex(({ lines }) => lines.includes(line));

test('column names stand once on each table page, and not on the prose after it', async () => {
  const pages = await drawn(async (f) => {
    await f.table(range(120, (at) => ({ Name: `row ${at}` })));
    f.pageBreak();
    f.text('Prose');
  });
  expect(pages.map(({ lines }) => lines.filter((line) => line === 'Name').length)).toEqual([1, 1, 1, 0]);
});

test('a cell of 200 lines is split, every line once and in order, and counts once', async () => {
  const tall = range(200, (at) => `line ${at}`);
  const pages = await pagesOf(
    [
      { a: 'before', n: 1 },
      { a: tall.join('\n'), n: 10 },
      { a: 'after', n: 100 },
    ],
    { totals: { n: 'sum' }, carryForward: 'running' },
  );
  const lines = pages.flatMap((page) => page.lines);
  expect(lines.filter((line) => !/^(a n|Carried|Brought)/.test(line))).toEqual([
    'before 1',
    'line 0 10',
    ...tall.slice(1),
    'after 100',
    'Total 111',
  ]);
  expect(lines.filter((line) => line.startsWith('Carried'))).toEqual(
    range(pages.length - 1, () => 'Carried forward 11'),
  );
  expect(pages[0].lines).toContain('line 0 10');
});

describe('wide tables', () => {
  const days = (value) =>
    range(60, (row) => ({
      name: `Person ${row}`,
      ...Object.fromEntries(range(31, (day) => [`d${day + 1}`, value(row, day)])),
    }));

  test('shrink first', async () => {
    const pages = await pagesOf(
      days((_, day) => day % 10).map((row) => Object.fromEntries(Object.entries(row).slice(0, 23))),
    );
    expect(pages[0].lines[0]).toMatch(/^name d1 .* d22$/);
    expect(pages[0].items[0].size).toSatisfy((size) => size < 8.5 && size >= 6.5);
  });

  test('then continue on further pages, with the key columns and the same rows', async () => {
    const rows = days((row, day) => 100_000 + row * 100 + day);
    const pages = await pagesOf(rows, { keyColumns: ['name', 'd2'] });
    const numbers = pages.flatMap(({ text }) => text.match(/\d{6}/g)).filter((number) => !number.endsWith('01'));
    expect(numbers.sort()).toEqual(
      rows
        .flatMap((row) => Object.values(row).map(String))
        .filter((text) => /^\d{6}$/.test(text) && !text.endsWith('01')),
    );
    const names = pages.map(({ text }) => text.match(/Person \d+/g).join());
    expect(names[1]).toBe(names[0]);
    for (const page of pages) {
      expect(page.lines[0]).toMatch(/^name (d1 )?d2 /);
      expect([outside(page, 28), overlaps(page)]).toEqual([[], []]);
      expect(Math.min(...page.items.map(({ size }) => size))).toBeGreaterThanOrEqual(6.5);
    }
  });
});

test('a word of 300 letters wraps and pushes nothing out; numbers and dates never wrap', async () => {
  const [page] = await pagesOf([{ word: 'x'.repeat(300), 'The day': '2026-03-01', n: 1234567.99 }], {
    page: { size: 'A6', footer: null },
  });
  expect(page.text.replace(/[^x]/g, '')).toHaveLength(300);
  expect(page.text).toContain('2026-03-01 1,234,567.99');
  expect(outside(page, 28)).toEqual([]);
});

describe('carryForward', () => {
  const rows = Table.from(
    range(100, (at) => ({ item: `row ${at}`, n: 1.1 })),
    { types: { n: { type: 'decimal', scale: 2 } } },
  );
  const figures = (count) => ((count * 110) / 100).toFixed(2);

  test('closes each page with its subtotal and the sum so far, which opens the next', async () => {
    const pages = await pagesOf(rows, { totals: { n: 'sum' }, carryForward: true });
    let before = 0;
    for (const [at, { lines }] of pages.entries()) {
      const count = lines.filter((line) => line.startsWith('row')).length;
      expect(lines[1]).toBe(at > 0 ? `Brought forward ${figures(before)}` : 'row 0 1.10');
      before += count;
      expect(lines.slice(-2)).toEqual([
        `Page subtotal ${figures(count)}`,
        `${at < pages.length - 1 ? 'Carried forward' : 'Total'} ${figures(before)}`,
      ]);
    }
    expect([pages.length, before]).toEqual([3, 100]);
  });

  test.each([
    ['running', /Page subtotal/],
    ['page', /forward/],
  ])('%s gives only its own lines', async (carryForward, absent) => {
    const [{ text }] = await pagesOf(rows, { totals: { n: 'sum' }, carryForward });
    expect(text).not.toMatch(absent);
    expect(text).toMatch(/forward|subtotal/);
  });

  test('warns when there are no totals', async () => {
    const { codes, onWarning } = warnings();
    await pagesOf(rows, { carryForward: true, onWarning });
    expect(codes()).toEqual(['NOTHING_TO_CARRY']);
  });
});

describe('groups', () => {
  test('a name stays with its first row and a total with its last, after 1 to 80 other rows', async () => {
    for (let filler = 1; filler <= 80; filler++) {
      const pages = await pagesOf(groups({ A: filler, B: 2 }), { totals: { n: 'sum' } });
      expect(pageWith(pages, 'B')).toBe(pageWith(pages, 'B-0 1'));
      expect(pageWith(pages, `A total ${filler}`)).toBe(pageWith(pages, `A-${filler - 1} 1`));
      expect(pageWith(pages, `Total ${filler + 2}`)).toBe(pageWith(pages, 'B-1 1'));
    }
  });

  test('a heading stays with what follows it', async () => {
    for (let filler = 30; filler <= 45; filler++) {
      const pages = await drawn(async (f) => {
        for (let at = 0; at < filler; at++) f.text('filler');
        f.heading('Head', { level: 2 });
        await (filler % 2 ? f.table([{ a: 'first' }]) : f.text('first'));
      });
      expect(pageWith(pages, 'Head')).toBe(pageWith(pages, 'first'));
    }
  });

  test.each([
    ['offset', ['item n', 'A (continued)']],
    ['inline', ['A (continued)', 'item n']],
    ['justified', ['g item n', 'A (continued)']],
    ['separated', ['g item n', 'A (continued)']],
  ])('each later page of a group says so, in the %s style', async (style, top) => {
    const pages = await pagesOf(groups({ A: 150 }), { grouping: { style } });
    expect(pages.slice(1).map(({ lines }) => lines.slice(0, 2))).toEqual([top, top, top]);
    expect(pages[0].text).not.toContain('continued');
  });

  test.each(['offset', 'justified'])(
    'newPage gives each a page, and calls none continued, in the %s style',
    async (style) => {
      const pages = await pagesOf(groups({ A: 2, B: 2, C: 2 }), { grouping: { newPage: true, style } });
      expect(pages.map(({ text }) => text.match(/[ABC]-\d|continued/g).join())).toEqual([
        'A-0,A-1',
        'B-0,B-1',
        'C-0,C-1',
      ]);
    },
  );

  test('keepTogether moves a group that fits a page, and breaks one that does not', async () => {
    const pages = await pagesOf(groups({ A: 30, B: 30, C: 100 }), { grouping: { keepTogether: true } });
    expect(['B', 'B-29 1', 'C'].map((line) => pageWith(pages, line))).toEqual([1, 1, 1]);
  });
});

test('keepTogether moves a table or a block, and lets one that is too tall break', async () => {
  const after = (hook) =>
    drawn((f) => {
      f.text('top');
      f.moveTo(700);
      return hook(f);
    });
  const rows = (count) => range(count, (at) => ({ a: `r${at}` }));
  expect((await after((f) => f.table(rows(20), { keepTogether: true }))).map(({ lines }) => lines.length)).toEqual([
    1, 21,
  ]);
  expect((await after((f) => f.keepTogether(() => f.table(rows(20))))).map(({ lines }) => lines.length)).toEqual([
    1, 21,
  ]);
  const long = await after((f) => f.keepTogether(() => f.table(rows(100))));
  expect(long.flatMap(({ lines }) => lines).filter((line) => line.startsWith('r'))).toEqual(
    rows(100).map(({ a }) => a),
  );
});

describe('exact fits', () => {
  // The header and nine rows, each 10 × 1.3 + 2 × 3.5 points.
  const fit = (spare) =>
    pagesOf(
      range(9, (at) => ({ a: `r${at}` })),
      { fontSize: 10, page: { size: [300, 200 + spare], margins: 0, footer: null } },
    );

  test.each([
    [0.01, [10]],
    [0, [10]],
    [-0.01, [9, 2]],
  ])('%d pt to spare', async (spare, counts) => {
    expect((await fit(spare)).map(({ lines }) => lines.length)).toEqual(counts);
  });

  test('page breaks never make a blank page, and an empty document has one page', async () => {
    expect(
      await linesOf(
        await draw('pdf', (f) => ['a', 'b'].map((text) => [f.pageBreak(), f.text(text), f.pageBreak(), f.pageBreak()])),
      ),
    ).toEqual(['a', 'Page 1 of 2', 'b', 'Page 2 of 2']);
    expect(await drawn(() => {})).toHaveLength(1);
  });

  test.each([
    ["a table's header", (f) => f.table([{ [range(90).join('\n')]: 1 }])],
    ["a page's header", (f) => [f.pageHeader(() => f.text(range(90).join('\n'))), f.text('a')]],
    ['a box', (f) => f.box(() => f.text(range(90).join('\n')))],
    ['a pinned block', (f) => f.pinToFoot(() => f.text(range(90).join('\n')))],
    ['a margin', (f) => [f.newPage({ margins: 500 }), f.text('a')]],
  ])('%s that is larger than the page is an error', async (_, hook) => {
    expect((await failure(draw('pdf', hook))).code).toBe('LAYOUT_DOES_NOT_FIT');
  });
});
