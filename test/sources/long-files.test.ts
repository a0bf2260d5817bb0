import fc from 'fast-check';
import { readTable, streamTable } from 'tallypress';
import { expect, test } from 'vitest';
import { range, warnings } from '../support/calls.ts';

/** What a column holds for thousands of rows, by row. */
const USUAL = [
  (at) => `${at}`,
  (at) => `${-at}.${at % 10}5`,
  (at) => `${at % 90}.${at % 10}`,
  (at) => `${at % 90}.${at % 10}0`,
  (at) => `${at},${at % 10}5`,
  (at) => `${at % 9}.${100 + (at % 900)}`,
  (at) => `${40_000 + at}`,
  (at) => `2026-0${1 + (at % 9)}-1${at % 10}`,
  (at) => `item ${at}`,
  () => '0',
];
const ODD = [
  ...[
    '',
    '-0',
    '-0.0',
    '007',
    '1.',
    '.5',
    '-',
    '1.1',
    '1.10',
    '1.2345',
    '1,5',
    '1e3',
    '$5',
    '5%',
    'NA',
    'Total',
    '"=""042"""',
    '"7"',
  ],
  ...[
    '123456789012345',
    '1234567890123456',
    '0.1234567890123',
    '2026-02-30',
    '2026-1a-01',
    '2026-03-01T10:00',
    '03/25/2026',
    'é',
  ],
];

const column = fc.record({
  usual: fc.constantFrom(...USUAL),
  odd: fc.array(fc.tuple(fc.integer({ min: 700, max: 1499 }), fc.constantFrom(...ODD)), { maxLength: 2 }),
});
const declared = fc.constantFrom(undefined, 'integer?', 'decimal?', 'float?', 'bigdecimal?', 'date?', 'text?', {
  type: 'decimal?',
  scale: 1,
  tolerant: true,
});

async function outcome(text, options) {
  const { list, onWarning } = warnings();
  const read = await readTable({ text }, { separator: ';', ...options, onWarning }).then(
    ({ columns, rows }) => ({ columns, rows }),
    ({ code, column }) => ({ code, column }),
  );
  return { ...read, warnings: list.map(({ code, column }) => `${code} ${column}`) };
}

// Past its first rows a file's plain cells are read in place, unless its lines are uneven. Blank lines make them so.
test('cells read in place give what the full parsers give, whatever comes late', () =>
  fc.assert(
    fc.asyncProperty(
      fc.tuple(column, column),
      declared,
      fc.constantFrom(undefined, ['0', '7']),
      async (columns, type, nulls) => {
        const cell = ({ usual, odd }, at) => odd.find(([row]) => row === at)?.[1] ?? usual(at);
        const lines = range(1500, (at) => [...columns.map((each) => cell(each, at)), 'x'.repeat(110)].join(';'));
        const options = { types: type && { a: type }, nulls };
        const spaced = lines.map((line, at) => (at % 20 === 0 ? `\n${line}` : line));
        expect(await outcome(['a;b;c', ...lines].join('\n'), options)).toEqual(
          await outcome(['a;b;c', lines[0], ...spaced.slice(1)].join('\n'), options),
        );
      },
    ),
  ));

test('a summary of a file, which converts only its own columns, equals that of the table', async () => {
  const source = { text: ['shop,note,amount', ...range(9000, (at) => `S${at % 3},n${at},${at}.25`)].join('\n') };
  const spec = { amount: 'sum', count: 'count', last: { column: 'note', aggregate: 'last' } };
  const table = await readTable(source);
  expect((await streamTable(source).groupBy('shop').summarize(spec)).rows).toEqual(
    table.groupBy('shop').summarize(spec).rows,
  );
  expect(
    await streamTable(source)
      .filter((row) => row.note === 'n8000')
      .sum('amount'),
  ).toBe(8000.25);
});
