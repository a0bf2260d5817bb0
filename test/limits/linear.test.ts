// Each input is so long that a parser which rescans it would pass the time cap many times over.
import { expect, test } from 'vitest';
import { folder } from '../support/folder.ts';
import { inSmallHeap } from './small-heap.ts';
import { row, workbook } from './workbooks.ts';

const RUNS = [' ', '0', '9', '"', "'", '-', '+-', '(', '[', '1,', '.', '\\', '%', '$a', '/*'];
const CUBE = `new Cube({ from: 'facts', dimensions: { n: { type: 'number' }, t: { type: 'time' }, c: { type: 'category' } }, measures: { k: { type: 'count' } } })`;
const FACTS = `Table.from([{ n: 1.5, t: '2026-01-01', c: 'x' }])`;

/** Each takes the text `run`. */
const PARSERS = {
  csvCell: `read('a,b\\n1.5,2\\n1.' + run + 'x,1.' + run + '1\\n' + '1.5,2\\n'.repeat(2000))`,
  csvHeader: `read(run + 'x\\n1\\n')`,
  json: `read('[{"a":0.' + run + '1}' + ',{"a":1.5}'.repeat(2000) + ']')`,
  org: `read('|a|\\n|+' + run + 'x|\\n', { format: 'org' })`,
  digits: `Table.from([{ a: '1.' + run + '1' }], { types: { a: 'bigdecimal' } }).distinct()`,
  directives: `render([{ a: 1 }], 'csv', { columns: { a: 'c[' + run + 'x]' + run.slice(0, 20_000) } })`,
  datePattern: `render([{ a: new Date(0) }], 'csv', { columns: { a: { format: { datetime: '%Y' + run } } } })`,
  sql: `connect('sqlite::memory:').then((db) => db.query('select ' + run.slice(200_000) + ' ?', [1, 2]))`,
  cube: `Promise.all(['where.n', 'where.t', 'bins.t.width', 'limit'].map(async (key) =>
    ${CUBE}.query(${FACTS}, ${CUBE}.parse(new URLSearchParams({ by: 't', [key]: '1.' + run + '1' })))))`,
  handler: `createHandler({ reports: [new Report({ name: 'r', options: { a: 1 }, data: () => [], save: 'r.csv' })] })(
    new Request('http://localhost/r?a=' + encodeURIComponent(run), { headers: { accept: 'a;' + run + 'x' } }))`,
};

const foreign = (outcomes) => Object.entries(outcomes).filter(([, { ours }]) => ours === false);

test('long runs of one sign', async () => {
  const cases = Object.entries(PARSERS).flatMap(([name, code]) =>
    RUNS.map((sign) => [
      `${name} ${sign}`,
      `((run) => ${code})(${JSON.stringify(sign)}.repeat(${400_000 / sign.length}))`,
    ]),
  );
  const outcomes = await inSmallHeap(Object.fromEntries(cases));
  expect(foreign(outcomes)).toEqual([]);
  // No case may pass merely because its own setting is wrong.
  expect(Object.values(outcomes).map(({ code }) => code)).not.toContain('INVALID_DEFINITION');
});

test('very many columns, names, rules and merges', async () => {
  const cwd = folder({
    'merges.xlsx': workbook(row('a') + row('b'), { after: '<mergeCell ref="A7:A8"/>'.repeat(300_000) }),
    'format.xlsx': workbook(row('a') + row('b'), {
      styles: `<numFmts><numFmt numFmtId="200" formatCode="${'[$'.repeat(300_000)}"/></numFmts><cellXfs><xf numFmtId="200"/></cellXfs>`,
    }),
  });
  const wide = (text) => `(await read(${text}, { limits: { columns: 1e5 } })).columns.length`;
  const outcomes = await inSmallHeap(
    {
      unnamed: wide(
        `','.repeat(20_000) + many(20_000, (at) => 'column ' + (at + 1)) + '\\n' + 'x,'.repeat(39_999) + 'x\\n'`,
      ),
      keys: wide(`'[{' + many(40_000, () => '"a":1') + '}]'`),
      rules: `(await read('|a|\\n' + '|-|\\n|1|\\n'.repeat(200_000), { format: 'org' })).length`,
      merges: `(await readTable('merges.xlsx')).length`,
      format: `(await readTable('format.xlsx')).length`,
    },
    cwd,
  );
  expect(Object.values(outcomes)).toEqual([40_000, 40_000, 200_000, 1, 1].map((value) => ({ value })));
});
