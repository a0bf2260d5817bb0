import { connect, defineConfig, RowStream, readTable, streamTable, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw, failure, range, tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { png } from '../support/images.ts';
import { inSmallHeap } from './small-heap.ts';
import { claiming, row, workbook } from './workbooks.ts';

const refusal = (name, most) => ({
  code: 'LIMIT_EXCEEDED',
  message: expect.stringMatching(new RegExp(`the limit is ${most}\\. .*raise \`limits\\.${name}\` in`)),
});
const reading = (text, format) => (limits) => readTable({ text }, { format, limits });
const THREE = 'a\n1\n2\n3\n';
const numbers = Table.from(range(4, (a) => ({ a, b: a, c: 1 })));
async function querying(use) {
  const db = await connect('sqlite::memory:');
  return use(db, 'select 1 as a union select 2 union select 3').finally(() => db.close());
}

test.for([
  ['a CSV cell', 'cellSize', 5, reading('a,b\n12345,x\n')],
  ['a CSV cell with doubled quotes', 'cellSize', 5, reading('a,b\n"""""""""""",x\n')],
  ['a JSON string', 'cellSize', 5, reading('[{"a":"ab\\u0063de"}]')],
  ['a JSON list in a cell', 'cellSize', 5, reading('[{"a":[1,2]}]')],
  ['an Org cell', 'cellSize', 5, reading('| a |\n| 12345 |\n', 'org')],
  ['a workbook cell', 'cellSize', 5, (limits) => readTable(workbook(row('a') + row('abcde')), { limits })],
  ['CSV columns', 'columns', 3, reading('a;b;c\n1;2;3\n')],
  ['JSON keys', 'columns', 3, reading('[{"a":1},{"b":1},{"c":1}]')],
  ['JSON lists', 'columns', 3, reading('[["a","b","c"],[1,2,3]]')],
  ['Org columns', 'columns', 3, reading('|a|b|c|\n|1|2|3|\n', 'org')],
  ['workbook columns', 'columns', 3, (limits) => readTable(workbook(row('a', 'b', 'c')), { limits })],
  ['pivot columns', 'columns', 4, (limits) => numbers.pivot({ rows: 'c', columns: 'a', values: 'b', limits })],
  ['JSON nesting', 'nesting', 4, reading('[{"a":[[1]]}]')],
  [
    'shared strings',
    'sharedStrings',
    1011,
    (limits) => readTable(workbook(row('a'), { strings: ' '.repeat(1000) }), { limits }),
  ],
  ['an image', 'pixels', 12, (limits) => draw('html', (f) => f.image(png(4, 3), { limits }))],
  ['readTable', 'rows', 3, reading(THREE)],
  ['toTable', 'rows', 4, (limits) => RowStream.from(numbers).toTable({ limits })],
  ["a stream's own", 'rows', 3, (limits) => streamTable({ text: THREE }, { limits }).select('a').toTable()],
  ['a cross join', 'rows', 16, (limits) => numbers.join(numbers, { type: 'cross', limits })],
  ['a join on a repeated key', 'rows', 16, (limits) => numbers.join(numbers, { on: 'c', limits })],
  ['a join by a test', 'rows', 16, (limits) => numbers.join(numbers, { on: () => true, limits })],
  ['pivot cells', 'rows', 16, (limits) => numbers.pivot({ rows: 'a', columns: 'b', values: 'c', limits })],
  ['a query', 'rows', 3, (limits) => querying((db, sql) => db.query(sql, [], { limits }))],
  ["a query's stream", 'rows', 3, (limits) => querying((db, sql) => db.stream(sql, [], { limits }).toTable())],
])('%s: %s lets through %i and no more', async ([, name, size, use]) => {
  await use({ [name]: size });
  await use({ [name]: Number.POSITIVE_INFINITY });
  expect(await failure(() => use({ [name]: size - 1 }))).toMatchObject(refusal(name, size - 1));
});

test('a stream that holds no rows has no limit on them', async () => {
  expect(await streamTable({ text: THREE }, { limits: { rows: 1 } }).sum('a')).toBe(6);
});

test('a misspelt or senseless limit is an error', async () => {
  expect((await failure(() => reading(THREE)({ row: 5 }))).message).toContain('Did you mean "rows"?');
  expect((await failure(() => defineConfig({ limits: { rows: 0 } }))).code).toBe('INVALID_DEFINITION');
});

test('the config binds the library and the command line, and an option beats it', async () => {
  const cwd = folder({
    'tallypress.config.mjs': 'export default { limits: { rows: 2, cellSize: 4, bins: 3, columns: 2 } };',
    'three.csv': THREE,
    'long.csv': 'a\nab\nabcde\n',
  });
  const cube = (
    more,
  ) => `new Cube({ from: 'facts', dimensions: { a: { type: 'number' } }, measures: { n: { type: 'count' } }, ${more} })
    .query(Table.from([{ a: 1 }, { a: 9 }]), { by: [{ dimension: 'a', binCount: 4 }] })`;
  const [outcomes, long, sorted] = await Promise.all([
    inSmallHeap(
      {
        bound: `readTable('three.csv')`,
        freed: `(await readTable('three.csv', { limits: { rows: 3 } })).length`,
        transposed: `Table.from([{ a: 1 }, { a: 2 }]).transpose()`,
        bins: cube(''),
        ownBins: cube('limits: { bins: 10 }'),
      },
      cwd,
    ),
    tallypress(['render', 'long.csv'], { cwd }),
    tallypress(['render', 'three.csv', '--sort', 'a'], { cwd }),
  ]);
  expect(outcomes).toMatchObject({
    bound: { ...refusal('rows', 2), file: 'three.csv' },
    freed: { value: 3 },
    transposed: refusal('columns', 2),
    bins: refusal('bins', 3),
    ownBins: { value: 'an object' },
  });
  expect(long.stderr).toContain('long.csv, line 3: a cell has too many characters, and the limit is 4.');
  expect(sorted.stderr).toContain('`limits.rows`');
  expect([long.status, sorted.status]).not.toContain(0);
});

test('past each default, the refusal comes within a 256 MB heap', async () => {
  const huge = png(1, 1);
  huge.writeUInt32BE(20_000, 16);
  huge.writeUInt32BE(20_000, 20);
  const tall = png(1, 1);
  tall.writeUInt32BE(100_000_000, 20);
  const cwd = folder({
    'bomb.xlsx': claiming(workbook(row('a')), 'xl/one.xml', 3e9),
    'liar.xlsx': claiming(workbook(row('a').repeat(10_000)), 'xl/one.xml', 100),
    'strings.xlsx': claiming(workbook(row('a')), 'xl/strings.xml', 3e8),
    'claims.xlsx': workbook(`${row('a')}<row r="1048576"><c><v>1</v></c></row>`, {
      before: '<dimension ref="A1:XFD1048576"/>',
    }),
    'sparse.xlsx': workbook(row('a', 'b') + '<row><c r="XFD1"><v>1</v></c></row>'.repeat(10_000)),
    'stray.xlsx': workbook(`<row><c r="XFD1"><v>1</v></c></row>${row('a').repeat(10_000)}`),
    'deep.xlsx': workbook('<a>'.repeat(1_000_000)),
    'huge.png': huge,
    'tall.png': tall,
  });
  const endless = (start, piece, format = 'csv') =>
    `readTable(Buffer.concat([Buffer.from(${JSON.stringify(start)}), Buffer.alloc(43e6, '${piece}')]), { format: '${format}' })`;
  const image = (path) =>
    `new Controller({ stages: ['a'] }).formatter('*', { a: (f) => f.image('${path}') }).render('html')`;
  const numbered = (count) => `Table.from(many(${count}, (a) => ({ a, b: a })))`;
  const cases = {
    csvCell: [endless('a\n', 'x'), refusal('cellSize', 1e7)],
    csvQuote: [endless('a\n"', 'x'), { ...refusal('cellSize', 1e7), line: 2 }],
    jsonString: [endless('[{"a":"', 'x', 'json'), refusal('cellSize', 1e7)],
    jsonList: [endless('[{"a":[', '1,', 'json'), refusal('cellSize', 1e7)],
    orgLine: [endless('|', 'x', 'org'), refusal('cellSize', 1e7)],
    csvColumns: [endless('a', ';'), refusal('columns', 20_000)],
    jsonColumns: [endless('[{', '"a":1,', 'json'), refusal('columns', 20_000)],
    nesting: [endless('', '[', 'json'), refusal('nesting', 1000)],
    unpacked: [`readTable('bomb.xlsx')`, refusal('unpackedSize', 2e9)],
    understated: [`readTable('liar.xlsx')`, { code: 'INVALID_FILE' }],
    strings: [`readTable('strings.xlsx')`, refusal('sharedStrings', 2e8)],
    dimensions: [`(await readTable('claims.xlsx')).length`, { value: 1 }],
    sparse: [`readTable('sparse.xlsx')`, refusal('unpackedSize', 2e9)],
    stray: [`readTable('stray.xlsx')`, refusal('unpackedSize', 2e9)],
    deep: [`readTable('deep.xlsx')`, { code: 'INVALID_FILE' }],
    pixels: [image('huge.png'), refusal('pixels', 1e8)],
    tall: [image('tall.png'), { code: 'INVALID_IMAGE' }],
    fileRows: [`readTable(Buffer.alloc(20_000_004, 'x\\n'))`, refusal('rows', 1e7)],
    join: [`${numbered(5000)}.join(${numbered(5000)}, { type: 'cross' })`, refusal('rows', 1e7)],
    pivot: [`${numbered(5000)}.pivot({ rows: 'a', columns: 'b', values: 'a' })`, refusal('rows', 1e7)],
  };
  const part = (at) => Object.fromEntries(Object.entries(cases).map(([name, pair]) => [name, pair[at]]));
  expect(await inSmallHeap(part(0), cwd)).toMatchObject(part(1));
});
