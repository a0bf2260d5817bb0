import { appendFileSync, createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readTable, streamTable } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { read } from '../support/reading.ts';

const CLEAN = 'name,day,price\nCrème €,2026-02-25,1234.50\nŠtrudel,2026-03-01,-2.25\n';
const ROWS = [
  { name: 'Crème €', day: '2026-02-25', price: 1234.5 },
  { name: 'Štrudel', day: '2026-03-01', price: -2.25 },
];
const csv = (content, options) => read('a.csv', content, options);

describe('a file saved another way gives the same rows', () => {
  test.each([
    ['as it is', CLEAN, []],
    ['with a byte-order mark', `\ufeff${CLEAN}`, []],
    ...['utf-16le', 'utf-16be', 'utf-32le'].map((encoding) => [
      encoding,
      iconv.encode(CLEAN, encoding, { addBOM: true }),
      [],
    ]),
    ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16le'), []],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252'), ['GUESSED_ENCODING']],
    ...['\t', ';', '|', ' , '].map((separator) => [
      `with ${JSON.stringify(separator)}`,
      CLEAN.replaceAll(',', separator),
      [],
    ]),
    ['with a sep= line', `sep=^\r\n${CLEAN.replaceAll(',', '^')}`, []],
    ['in German Excel', 'name;day;price\r\nCrème €;25.02.2026;1.234,50 €\r\nŠtrudel;01.03.2026;-2,25 €\r\n', []],
    ['in American Excel', 'name,day,price\r\nCrème €,2/25/2026,"$1,234.50 "\r\nŠtrudel,3/1/2026,($2.25)\r\n', []],
    ['with CR', CLEAN.replaceAll('\n', '\r'), []],
    ['with mixed line ends, and Ctrl-Z', `${CLEAN.replace('\n', '\r\n').trim()}\r\x1a`, []],
    ['all in quotes', CLEAN.replace(/[^,\n]+/g, ' "$&" '), []],
    ['with empty rows and columns', `,,,,\n${CLEAN.replace(/^.+$/gm, ',$&,\n')},,,,\n`, []],
    ['under a title', `Price list,,\nSpring\n\n${CLEAN}`, ['SKIPPED_TITLE']],
    ['under notes', `Account:,1234\nPrinted:,2026-01-01\n\n${CLEAN}`, ['SKIPPED_TITLE']],
    ['under spanning headings', `Item,Sale,\n${CLEAN}`, ['SKIPPED_TITLE']],
    ['in a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`, []],
  ])('%s', async (_, content, codes) => {
    expect(await csv(content)).toMatchObject({ rows: ROWS, codes });
  });
});

test('a path, a URL, text, bytes, and Node and web streams', async () => {
  const path = file('a.csv', CLEAN);
  const bytes = Buffer.from(CLEAN);
  const sources = [
    path,
    pathToFileURL(path),
    { text: CLEAN },
    bytes,
    createReadStream(path),
    Readable.from([...bytes].map((byte) => Buffer.of(byte))),
    new Response(CLEAN).body,
  ];
  for (const source of sources) expect((await readTable(source)).rows).toEqual(ROWS);
  const piped = streamTable(createReadStream(path));
  expect([await piped.sum('price'), await piped.sum('price')]).toEqual([1232.25, 1232.25]);
});

test('empty and repeated names keep every value', async () => {
  expect((await csv('a,,a,a 2,__proto__\n1,2,3,4,5\n')).rows.map(Object.entries)).toEqual([
    [
      ['a', 1],
      ['column 2', 2],
      ['a 3', 3],
      ['a 2', 4],
      ['__proto__', 5],
    ],
  ]);
});

test('stray quotes are characters', async () => {
  expect((await csv('a,b\n5" nail,1\n"Big" Joe,2\n"say "hi" now",3\n')).rows.map(({ a }) => a)).toEqual([
    '5" nail',
    '"Big" Joe',
    'say "hi" now',
  ]);
});

test('one column is not split at its decimal commas or its words', async () => {
  expect((await csv('price\n1,5\n2,25\n')).rows).toEqual([{ price: 1.5 }, { price: 2.25 }]);
  expect((await csv('tags\na;b\nc\nd\n')).rows).toEqual([{ tags: 'a;b' }, { tags: 'c' }, { tags: 'd' }]);
});

test.each([
  ['a,b\n1,2\n3\n', 'SHORT_ROW', 3],
  ['a,b\nx,2\nTotal,2\n', 'TOTAL_ROW', 3],
  ['x,1.5\ny,2.5\n', 'DOUBTFUL_HEADER', 1],
])('%j warns', async (content, code, line) => {
  expect((await csv(content)).warnings).toMatchObject([{ code, line }]);
});

test('every guess can be overridden', async () => {
  expect(await csv(iconv.encode('a\nłódź\n', 'windows-1250'), { encoding: 'windows-1250' })).toMatchObject({
    rows: [{ a: 'łódź' }],
    codes: [],
  });
  expect((await csv('a,b;c\n1,2;3\n', { separator: ',' })).rows).toEqual([{ a: 1, 'b;c': '2;3' }]);
  expect((await csv('x,y\na,b\n1,2\n', { header: 2 })).rows).toEqual([{ a: 1, b: 2 }]);
  expect((await csv('x,1\n', { header: false })).rows).toEqual([{ 'column 1': 'x', 'column 2': 1 }]);
  expect((await csv('x,1\n', { header: ['a', 'b'] })).rows).toEqual([{ a: 'x', b: 1 }]);
  expect(await csv('a,b\n?,NA\n1,2\n', { nulls: ['?'] })).toMatchObject({
    rows: [
      { a: null, b: 'NA' },
      { a: 1, b: '2' },
    ],
  });
});

test.each([
  ['a,b\n"x\ny",1\n1,2,3\n', { line: 4 }, '"3" has none'],
  ['a,b\n1,2\n3,"open\n4,5\n', { line: 3 }, 'never closed'],
  ['a,b\n1,"open\n2,"x"\n', { line: 2 }, 'never closed'],
  [Buffer.concat([Buffer.from('a\né\n'), Buffer.of(0xe9)]), { line: 3 }, 'one encoding'],
  [' \n', {}, 'it is empty'],
  [gzipSync('a'), {}, 'gzip'],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), {}, 'old XLS'],
])('%j is refused', async (content, place, message) => {
  expect(await failure(csv(content))).toMatchObject({
    code: 'INVALID_FILE',
    file: expect.stringMatching(/a.csv$/),
    ...place,
    message: expect.stringContaining(message),
  });
});

test('a missing file, and content given as a path', async () => {
  expect((await failure(readTable('/no/such.csv'))).code).toBe('FILE_NOT_FOUND');
  expect((await failure(readTable(CLEAN))).message).toContain('{ text }');
});

test('a file that changes while it is read is an error', async () => {
  const path = file('a.csv', `a\n${'1\n'.repeat(100_000)}`);
  const changing = streamTable(path).filter((_, index) => index > 0 || appendFileSync(path, 'x\n'));
  expect((await failure(changing.toTable())).message).toContain('changed while');
});

test('the scanner agrees with csv-parse, wherever the chunks fall', async () => {
  const cell = fc.string({
    unit: fc.constantFrom('a', 'é', '😀', ' ', ',', ';', '"', '\n', '\r', '\r\n'),
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(cell, cell), { minLength: 1 }),
      fc.constantFrom(',', ';', '\t'),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.nat(60),
      async (pairs, delimiter, end, before) => {
        // The filler ends shortly before the first 64 KB do.
        const records = [
          ['k', 'a', 'b'],
          ['x'.repeat(65_520 - before), '', ''],
          ...pairs.map((pair) => ['k', ...pair]),
        ];
        const text = stringify(records, { delimiter, record_delimiter: end, quoted_match: /[\r\n]|^ | $/ });
        const { rows } = await readTable({ text }, { separator: delimiter, header: 1, defaultType: 'text?' });
        expect(rows.map((row) => Object.values(row).map((value) => value ?? ''))).toEqual(
          parse(text, { delimiter, record_delimiter: end, from: 2 }),
        );
      },
    ),
  );
});

test('values on row 900,000 that contradict the earlier rows are kept', async () => {
  const path = file('a.csv', `code,amount,day,name\n${'1,2,01/02/2026,x\n'.repeat(899_999)}007,2.125,25/02/2026,é\n`);
  const ends = await streamTable(path, { onWarning() {} })
    .filter((_, index) => index === 0 || index === 899_999)
    .toTable();
  expect(ends.rows).toEqual([
    { code: '1', amount: 2, day: '2026-02-01', name: 'x' },
    { code: '007', amount: 2.125, day: '2026-02-25', name: 'é' },
  ]);
  expect(
    await streamTable(path, { onWarning() {} })
      .slice(0, 3)
      .sum('amount'),
  ).toBe(6);
});
