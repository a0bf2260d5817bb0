import { render, Table } from 'tallypress';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { draw, warnings } from '../support/calls.ts';
import { lineWidths, shown, stretches, terminal } from './screen.ts';

beforeEach(() => vi.stubEnv('NO_COLOR', ''));
afterEach(() => vi.unstubAllEnvs());

const painted = async (rows, options) => stretches(await render(rows, 'text', { showHeader: false, ...options }));
const crimson = (options) => painted([{ a: 'x' }], { columns: { a: { color: 'crimson' } }, ...options });

test('colour is for terminals, at their depth, and can be forced on or off', async () => {
  expect(await crimson({})).toEqual([]);
  expect(await crimson({ terminal: terminal(80, 1) })).toEqual([]);
  expect(await crimson({ terminal: terminal(80, 4) })).toEqual([['x', '31']]);
  expect(await crimson({ terminal: terminal(80, 8) })).toEqual([['x', '38;5;161']]);
  expect(await crimson({ terminal: terminal(80, 24) })).toEqual([['x', '38;2;220;20;60']]);
  expect(await crimson({ terminal: terminal(80, 24), text: { ansi: false } })).toEqual([]);
  expect(await crimson({ text: { ansi: true } })).toEqual([['x', '38;5;161']]);
  vi.stubEnv('NO_COLOR', '1');
  expect(await crimson({ terminal: terminal(80, 24) })).toEqual([]);
  expect(await crimson({ terminal: terminal(80, 24), text: { ansi: 4 } })).toEqual([['x', '31']]);
});

test('styles reach headers, group names, cells and totals, and move nothing', async () => {
  const table = Table.from([{ g: 'G', a: 'x', n: -1 }]).groupBy('g');
  const options = {
    totals: { n: 'sum' },
    grouping: { totals: false },
    styles: [
      { place: 'header', column: 'a', underline: true },
      { place: 'groupHeader', color: 'green' },
      { column: 'a', place: 'body', italic: true },
      { column: 'n', when: (n) => n < 0, color: 'red' },
    ],
  };
  const output = await render(table, 'text', { ...options, text: { ansi: 4 } });
  expect(stretches(output)).toEqual([
    ['a', '1;4'],
    ['n', '1'],
    ['G', '1;32'],
    ['x', '3'],
    ['-1', '91'],
    ['Total', '1'],
    ['-1', '1;91'],
  ]);
  expect(shown(output)).toEqual(shown(await render(table, 'text', options)));
});

test('a fill covers the padding under readable text, and the border has its own colour', async () => {
  const text = { ansi: 4, border: 'ascii', lines: { top: false, bottom: false }, borderColor: 'gray' };
  expect(await painted([{ a: 'x' }], { columns: { a: { fill: 'navy' } }, text })).toEqual([
    ['|', '90'],
    [' ', '44'],
    ['x', '97;44'],
    [' ', '44'],
    ['|', '90'],
  ]);
});

test('highlights follow a match across lines, keep to their columns and split no character', async () => {
  const highlights = [
    { pattern: /late again/i, column: 'a', color: 'red' },
    { pattern: '(e', bold: true },
  ];
  const rows = [{ a: 'is Late again', b: 'late again (e\u0301)' }];
  expect(await painted(rows, { columns: { a: { width: 8 } }, text: { ansi: 4, highlights } })).toEqual([
    ['Late', '91'],
    ['(e\u0301', '1'],
    ['again', '91'],
  ]);
});

test('a highlight for a column that no table has warns', async () => {
  const { codes, onWarning } = warnings();
  await render([{ a: 'x' }], 'text', { onWarning, text: { highlights: [{ pattern: 'x', column: ['a', 'typo'] }] } });
  expect(codes()).toEqual(['UNUSED_HIGHLIGHT']);
});

test('keepColors measures, wraps and ends the colours in the data', async () => {
  const rows = [{ a: '\x1b[1;38:2::1:2:3mone two\x1b[22m six\x1b[39m ten' }, { a: '\x1b[8;5;42mopen' }];
  const options = (ansi) => ({
    showHeader: false,
    columns: { a: { width: 5 } },
    text: { border: 'ascii', keepColors: true, ansi },
  });
  const output = await render(rows, 'text', options(24));
  expect(lineWidths(output)).toEqual([9]);
  expect(stretches(output)).toEqual([
    ['one', '1;38;2;1;2;3'],
    ['two', '1;38;2;1;2;3'],
    ['six', '38;2;1;2;3'],
    ['open', '42'],
  ]);
  expect(await render(rows, 'text', options(false))).toBe(`${shown(output).join('\n')}\n`);
});

test.each(
  ['plain', 'round', 'markdown'].flatMap((border) => [false, true].map((keepColors) => ({ border, keepColors }))),
)('control sequences are shown and not obeyed, wherever they stand: %j', async (text) => {
  const hostile = (name) => `${name}\x1b[2J\x1b]0;x\x07\x9b\u202e\b`;
  const rows = [{ g: hostile('Group'), [hostile('Column')]: hostile('Cell'), n: 1 }];
  const hook = async (f) => {
    f.heading(hostile('Heading'), { subtitle: hostile('Subtitle') });
    await f.table(Table.from(rows).groupBy('g'), {
      spanningHeaders: { [hostile('Over')]: ['n'] },
      footers: [{ label: hostile('Label'), totals: { n: 'sum' } }],
    });
    await f.table([{ a: 'a\nb', b: 'x'.repeat(40) }], {
      title: hostile('Title'),
      columns: { b: { width: 30, maxLines: 1 } },
    });
    await f.chart(rows, { x: hostile('Column'), y: 'n', title: hostile('Chart'), yTitle: hostile('Axis') });
    f.text(hostile('Text'));
  };
  const call = { labels: { ellipsis: '\x1b[2J' }, text: { ...text, ansi: 24, width: 200, footer: hostile('Footer') } };
  const lines = shown(await draw('text', hook, call)).join('\n');
  for (const name of 'Group Column Cell Heading Subtitle Over Label Title Chart Axis Text Footer'.split(' '))
    expect(lines).toContain(`${name}␛`);
});
