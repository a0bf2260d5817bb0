import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { endless } from '../sql/series.ts';
import { node, range, root, tallypress } from '../support/calls.ts';
import { freshUrl } from '../support/databases.ts';
import { folder } from '../support/folder.ts';
import { inSmallHeap } from './small-heap.ts';
import { row, workbook } from './workbooks.ts';

const FULL = /heap of 256 MB is nearly full.*(stream them|sort them|as CSV).*--max-old-space-size=512/;
const full = { code: 'LIMIT_EXCEEDED', message: expect.stringMatching(FULL) };
/** Each row holds 8 kB of the heap. */
const heavy = (count) =>
  `RowStream.from((function* () { for (let n = 0; n < ${count}; n++) yield { n, text: Buffer.alloc(8192, 'x').toString() }; })())`;

test('rows that would fill a 256 MB heap are refused, and those that fit are not', async () => {
  const names = range(40, (at) => `c${at}`);
  const cwd = folder({ 'long.csv': `${names}\n${`${names.map(() => 1)}\n`.repeat(700_000)}` });
  const outcomes = await inSmallHeap(
    {
      endless: `RowStream.from((function* () { for (;;) yield { a: 1 }; })()).toTable()`,
      file: `readTable('long.csv')`,
      heavy: `${heavy('Infinity')}.toTable()`,
      // The heap is full of garbage by now, and what the filter drops adds more.
      fitting: `(await ${heavy(66_000)}.filter(({ n }) => n % 3 === 0).toTable()).length`,
      besideOthers: `[await ${heavy(22_000)}.toTable(), many(4500, () => Buffer.alloc(8192, 'x').toString()), await RowStream.from(many(9000, (n) => ({ n }))).toTable()].at(-1).length`,
      sorted: `(await RowStream.from((function* () { for (let n = 0; n < 1.6e6; n++) yield { a: 'row number ' + n }; })()).toTable()).sortBy('a')`,
    },
    cwd,
  );
  expect(outcomes).toMatchObject({
    endless: full,
    file: { ...full, file: 'long.csv' },
    heavy: full,
    fitting: { value: 22_000 },
    besideOthers: { value: 9000 },
    sorted: full,
  });
  const env = { NODE_OPTIONS: '--max-old-space-size=256' };
  const { status, stderr } = await tallypress(['render', 'long.csv', '--sort', 'c1'], { cwd, env });
  expect([status, stderr]).toEqual([1, expect.stringMatching(FULL)]);
}, 200_000);

test.for(['sqlite', 'duckdb', 'postgres', 'mysql'])('so is an endless query on %s', async (dialect, context) => {
  const sql = `select n, '${'x'.repeat(2000)}' as text from (${endless(dialect)}) as e`;
  const query = `(await connect('${await freshUrl(context, dialect)}')).query(${JSON.stringify(sql)})`;
  expect(await inSmallHeap({ query })).toMatchObject({ query: full });
});

test('so are shared strings', async () => {
  const cwd = folder({
    'strings.xlsx': workbook(row('a'), { strings: `<si><t>€${'x'.repeat(999)}</t></si>`.repeat(150_000) }),
  });
  expect(await inSmallHeap({ strings: `readTable('strings.xlsx')` }, cwd)).toMatchObject({ strings: full });
});

test('a small table never has the heap looked at', async () => {
  const path = join(folder({ 'small.csv': `a\n${'1\n'.repeat(5000)}` }), 'small.csv');
  const script = `import { readTable } from '${pathToFileURL(root('dist/index.js'))}';
    const { length } = (await readTable(process.argv[1])).sortBy('a');
    console.log(length, process.moduleLoadList.includes('NativeModule v8'));`;
  expect((await node(['--input-type=module', '-e', script, path])).stdout).toBe('5000 false\n');
});
