import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { root, tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { shownLines } from '../support/formats.ts';
import { noto, readPdf } from '../support/pdf.ts';

const SALES = 'region,item,qty,amount\nSouth,nut,1,1.00\nNorth,bolt,2,1200.50\nSouth,bolt,3,2.00\nSouth,nut,4,3.00\n';
const run = (args, files) => {
  const cwd = folder({ 'sales.csv': SALES, ...files });
  return tallypress(['render', ...args.split(' ')], { cwd, input: SALES }).then((result) => ({ ...result, cwd }));
};
const lines = async (args, files) => shownLines('text', (await run(args, files)).stdout);

test('with no -o it prints text; standard input works too', async () => {
  const [fromFile, piped] = await Promise.all([run('sales.csv'), run('-')]);
  expect(fromFile).toMatchObject({ status: 0, stderr: '', stdout: piped.stdout });
  expect(piped.stdout.split('\n').slice(0, 3)).toEqual([
    'region  item  qty    amount',
    '------  ----  ---  --------',
    'South   nut     1      1.00',
  ]);
});

test('selects, sorts, groups and totals', async () => {
  expect(
    (
      await lines(
        'sales.csv --title T --select item,amount --sort region --sort qty:desc --group-by region --total amount --locale de-DE',
      )
    ).join('|'),
  ).toBe(
    'T|item amount|North|bolt 1.200,50|North total 1.200,50|South|nut 3,00|bolt 2,00|nut 1,00|South total 6,00|Total 1.206,50',
  );
});

test('--summarize gives a row a group, and takes the grand total from the rows', async () => {
  expect(
    await lines(
      'sales.csv --group-by region --total amount:avg --total qty --total qty:max --summarize --sort amount:desc',
    ),
  ).toEqual(['region amount qty sum qty max', 'North 1,200.50 2 2', 'South 2.00 8 4', 'Total 301.63 10 4']);
  expect(JSON.parse((await run('sales.csv --group-by item --summarize --format json')).stdout)).toEqual([
    { item: 'nut', count: 2 },
    { item: 'bolt', count: 2 },
  ]);
});

test('--type declares one column or all the others', async () => {
  expect(JSON.parse((await run('sales.csv --type text --type qty=integer --format json')).stdout)[0]).toEqual({
    region: 'South',
    item: 'nut',
    qty: 1,
    amount: '1.00',
  });
});

test('PDF flags, and a template from a TypeScript file', async () => {
  const files = {
    'long.csv': `a,n\n${'東,1\n'.repeat(40)}`,
    'look.ts':
      "import type { Template } from 'tallypress';\nexport default { page: { size: 'A5' } } satisfies Template;",
  };
  const { cwd, stderr } = await run(
    `long.csv -o out/a.pdf --landscape --total n --carry-forward --template look.ts --font ${noto('JP')}`,
    files,
  );
  const [page] = await readPdf(readFileSync(join(cwd, 'out/a.pdf')));
  expect([stderr, Math.round(page.width), Math.round(page.height)]).toEqual(['', 595, 420]);
  expect(page.text).toMatch(/東 1\n.*\nCarried forward \d+/);
});

test('warnings go to standard error, once', async () => {
  const { status, stdout, stderr } = await run('odd.csv -o a.csv -o b.txt -o - --format csv', { 'odd.csv': 'a\n=1\n' });
  expect([status, stdout, stderr.match(/^warning: /gm).length]).toEqual([0, "a\n'=1\n", 1]);
});

describe('bad input gives one message, and no file', () => {
  test.each([
    ['missing.csv -o a.pdf', 1, 'There is no file "missing.csv"'],
    ['. -o a.pdf', 1, 'it is a folder'],
    ['sales.csv -o a.pdf --total amont', 1, 'Did you mean "amount"? The columns are: region, item, qty, amount.'],
    ['sales.csv -o a.pdf --total item', 1, 'a text column'],
    ['sales.csv -o a.pdf --sort qty:down', 1, '"asc", "desc"'],
    ['sales.csv -o a.pdf --template fancy', 1, 'default, compact, ledger, formal'],
    ['sales.csv -o a.csv -o a.doc', 1, 'The extensions are'],
    ['sales.csv -o a.csv -o a.pdf --font sales.csv', 1, 'Cannot use the font "sales.csv"'],
    ['sales.csv --format word', 1, 'The formats are'],
    ['sales.csv --type item=integer', 1, 'sales.csv, line 2, column "item"'],
    ['sales.csv -o sales.csv', 1, 'would be replaced'],
    ['sales.csv --totl amount', 2, 'Did you mean --total?'],
    ['sales.csv --type qty=int', 2, 'The types are'],
    ['sales.csv --width wide', 2, 'whole number'],
  ])('%s', async (args, status, message) => {
    const result = await run(args);
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
    expect([
      result.stderr.match(/^error: /gm).length,
      result.stderr.includes('    at '),
      readdirSync(result.cwd),
    ]).toEqual([1, false, ['sales.csv']]);
  });
});

test('help shows flags and examples', async () => {
  expect(await tallypress(['render', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/--group-by.*Examples:/s),
  });
  expect(await tallypress([])).toMatchObject({ status: 2, stderr: expect.stringMatching(/render.*run/s) });
});

describe('being stopped', () => {
  const start = (...args) => {
    const cwd = folder({ 'big.csv': `a,b\n${'some text,1.5\n'.repeat(300_000)}` });
    return { cwd, child: spawn(process.execPath, [root('dist/cli/main.js'), 'render', 'big.csv', ...args], { cwd }) };
  };

  test('a closed pipe is quiet', async () => {
    const { child } = start();
    const errors = child.stderr.toArray();
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect([(await once(child, 'close'))[0], await errors]).toEqual([0, []]);
  });

  test('Ctrl-C leaves no temporary file', async () => {
    const { child, cwd } = start('-o', 'big.pdf');
    await vi.waitFor(() => expect(readdirSync(cwd)).toHaveLength(2), { timeout: 60_000, interval: 10 });
    child.kill('SIGINT');
    expect([(await once(child, 'close'))[0], readdirSync(cwd)]).toEqual([130, ['big.csv']]);
  });
});
