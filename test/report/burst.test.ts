import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { Controller, Report, RowStream, readTable, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { packPart, unpackPart } from '../../src/report/part.ts';
import { failure, node, range, root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { csvRows } from '../support/formats.ts';
import { readPdf } from '../support/pdf.ts';
import { csv, customers, statuses } from './customers.ts';

test('three customers, the second fails: the others get their own rows, and the rerun sends only the second', async () => {
  let broken = 'b';
  const controller = new Controller({
    stages: ['rows'],
    setup({ data }) {
      if (data.rows[0].who === broken) throw new Error('no such tariff');
    },
  }).formatter('*', { rows: (f) => f.table(f.data) });
  const { run, server, source, warned, out } = await customers({ controller }, { alert: 'ops@example.com' });
  const first = await run({ runId: 'march' });
  expect([first.ok, statuses(first), source.reads]).toEqual([false, { a: 'done', b: 'failed', c: 'done' }, 1]);
  expect(server.log()).toEqual([
    ['a@example.com', csv('a', 1, 4)],
    ['c@example.com', csv('c', 3)],
    ['ops@example.com'],
  ]);
  expect([warned.codes(), readdirSync(out)]).toEqual([['PART_FAILED'], ['a.csv', 'c.csv']]);
  expect(server.received.at(-1).text).toMatch(/b: .*no such\s+tariff/);

  server.received.length = 0;
  await run({ runId: 'march' });
  expect(server.log()).toEqual([]);
  broken = '';
  expect(await run({ runId: 'march' })).toMatchObject({ ok: true, rowCount: 4 });
  expect(server.log()).toEqual([['b@example.com', csv('b', 2)]]);
});

test('the address, the words and the title come from the rows of the key', async () => {
  const { run, server, out } = await customers(
    {
      data: () => [7, 8].map((who) => ({ who, email: `c${who}@example.com`, name: `N${who}` })),
      render: ({ key }) => ({ title: `Customer ${key + 100}` }),
      save: join(folder(), '{{key}}.txt'),
    },
    { to: ({ rows }) => rows[0].email, subject: '{{key}} {{first.name}} {{rowCount}}' },
  );
  await run();
  expect(server.received.map(({ recipients, subject }) => `${recipients} ${subject}`).sort()).toEqual([
    'c7@example.com 7 N7 1',
    'c8@example.com 8 N8 1',
  ]);
  expect([server.log().map(([, text]) => text.split('\n')[0]), readdirSync(out)]).toEqual([
    ['Customer 107', 'Customer 108'],
    [],
  ]);
});

test('at most `concurrency` keys are in hand', async () => {
  const seen = { now: 0, most: 0 };
  const { run, server } = await customers({
    data: () => range(9, (who) => ({ who })),
    burst: { by: 'who', concurrency: 3 },
  });
  server.onMessage = async () => {
    seen.most = Math.max(seen.most, ++seen.now);
    await new Promise((resolve) => setTimeout(resolve, 40));
    seen.now--;
  };
  expect([(await run()).mails.length, seen.most]).toEqual([9, 3]);
});

describe('file names', () => {
  async function namesOf(keys) {
    const out = folder();
    const data = () =>
      Table.from(
        keys.map((who, at) => ({ who, at })),
        { types: { who: 'text' } },
      );
    const { parts, ok } = await new Report({
      name: 'n',
      data,
      burst: { by: 'who' },
      save: join(out, '{{key}}.json'),
    }).run();
    const paths = parts.map(({ files }) => files[0].path);
    const names = paths.map((path) => basename(path));
    expect([ok, new Set(paths.map(dirname))]).toEqual([true, new Set([out])]);
    expect(new Set(names.map((name) => name.normalize('NFD').toLowerCase())).size).toBe(keys.length);
    expect(paths.map((path) => JSON.parse(readFileSync(path)).map(({ at }) => at))).toEqual(keys.map((_, at) => [at]));
    for (const name of names) expect(name).not.toMatch(/[\\/:*?"<>|\p{Cc}]|^[. ]|^(con|nul|com\d|lpt\d) *\./iu);
    return names;
  }

  test('are safe and distinct, keep their letters, and do not depend on the order', async () => {
    const long = '長'.repeat(300);
    const keys = [
      'Müller 東京',
      'Acme',
      'ACME',
      'é',
      'e\u0301',
      'a/b',
      'a\\b',
      'a-b',
      '../../x',
      '..',
      'CON',
      'nul.x',
      `${long}1`,
      `${long}2`,
      '$&',
      '__proto__',
      'a\nb',
      'x ',
      'x.',
    ];
    const names = await namesOf(keys);
    expect(names.slice(0, 2)).toEqual(['Müller 東京.json', expect.stringMatching(/^Acme~[\da-f]{8}\.json$/)]);
    expect((await namesOf([...keys].reverse())).reverse()).toEqual(names);
  });

  test('for any keys', async () => {
    const key = fc
      .string({ unit: fc.constantFrom(...'aAßSs/.~ -İiKK\0', '\ud800', '\ud801'), maxLength: 3 })
      .filter((text) => text.trim() !== '');
    await fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(key, { minLength: 5, maxLength: 25 }),
        async (keys) => void (await namesOf(keys)),
      ),
      { numRuns: 8 },
    );
  });

  test.each([
    [{ save: 'all.csv' }, 'Put {{key}} in the path'],
    [{ save: '{{key}}/../all.csv' }, 'Put {{key}} in the path'],
    [{ save: '{{{key}}}.csv' }, 'two braces'],
    [{ burst: { by: 'woh' } }, 'Did you mean "who"?'],
    [{ save: undefined, burst: { by: 'who', batch: 'all.pdf' } }, 'never mailed'],
  ])('%o is refused', async (changes, message) => {
    expect((await failure(customers(changes).then(({ run }) => run()))).message).toContain(message);
  });
});

test('rows with no key go to nobody and fail the run, until the data is mended', async () => {
  const { run, server, source } = await customers({}, { to: 'all@example.com' });
  source.rows = [null, 'a', ' '].map((who) => ({ who, amount: 1 }));
  expect((await run({ runId: '1' })).problems).toEqual([expect.stringContaining('2 rows have no "who"')]);
  source.rows = [...'ab'].map((who) => ({ who, amount: 1 }));
  expect((await run({ runId: '1' })).ok).toBe(true);
  expect(server.log().map(([, text]) => text)).toEqual([csv('a', 1), csv('b', 1)]);
});

test.each([
  [{ whenEmpty: 'skip', alert: 'ops@example.com' }, [], []],
  [{}, [], ['NO_ROWS']],
  [{ whenEmpty: 'notice', alert: 'ops@example.com', subject: '{{key}}' }, [['ops@example.com']], ['NO_ROWS']],
  [{ to: 'boss@example.com' }, [['boss@example.com']], ['NO_ROWS']],
])('a burst of no rows with %o', async (mail, sent, codes) => {
  const { run, server, warned } = await customers({ data: () => [] }, mail);
  expect([await run(), server.log(), warned.codes()]).toMatchObject([
    { ok: true, rowCount: 0, files: [] },
    sent,
    codes,
  ]);
});

test('a batch numbers the pages of each key apart, passes no header on, and is not mailed', async () => {
  const batch = join(folder(), 'all.pdf');
  const controller = new Controller({
    stages: ['rows'],
    template: ({ data }) => (data.rows[0].who === 'a' ? { page: { header: { left: 'Only for a' } } } : {}),
  }).formatter('*', { rows: (f) => f.table(f.data) });
  const data = () => range(62, (amount) => ({ who: amount === 1 ? 'b' : 'a', amount }));
  for (const changes of [{ controller }, { render: { title: 'Dues' } }]) {
    const { run, server } = await customers({ data, burst: { by: 'who', batch }, ...changes });
    expect(await run()).toMatchObject({ problems: [], rowCount: 62 });
    const pages = (await readPdf(readFileSync(batch))).map(({ lines }) => lines.join('\n'));
    expect(pages.map((text) => /Page \d of \d/.exec(text)[0])).toEqual(['Page 1 of 2', 'Page 2 of 2', 'Page 1 of 1']);
    expect(pages.map((text) => text.includes('Only for a'))).toEqual([
      !!changes.controller,
      !!changes.controller,
      false,
    ]);
    expect(server.received.map(({ attachments }) => attachments.map(({ filename }) => filename).join()).sort()).toEqual(
      ['a.csv', 'b.csv'],
    );
  }
});

test('an unsorted stream larger than the heap is split in order', async () => {
  const cwd = folder({
    'big.mjs': `
      import { Report } from ${JSON.stringify(root('dist/index.js'))};
      function* data() { for (let n = 0; n < 300_000; n++) yield { who: (n * 7) % 1000, n, pad: Buffer.alloc(400, 'x').toString() }; }
      const render = { columns: { pad: { hide: true } } };
      const { ok, rowCount } = await new Report({ name: 'big', data, render, burst: { by: 'who' }, save: 'out/{{key}}.csv' }).run();
      console.log(ok, rowCount);`,
  });
  expect(await node(['--max-old-space-size=96', 'big.mjs'], { cwd })).toMatchObject({ stdout: 'true 300000\n' });
  expect(readdirSync(join(cwd, 'out'))).toHaveLength(1000);
  expect(
    csvRows(readFileSync(join(cwd, 'out/7.csv')))
      .slice(1)
      .map(([who, n]) => `${who} ${n}`),
  ).toEqual(range(300, (at) => `7 ${1 + at * 1000}`));
});

test('a part comes through bytes with its types and groups', async () => {
  const rows = [{ group: 'x', at: new Date(5), amount: 1.5 }];
  const part = { id: 'key:a', rowCount: 1, paths: ['/a.csv'] };
  const sections = () => [{ key: 'a', data: RowStream.from(rows).groupBy('group') }];
  const copy = unpackPart(await packPart({ ...part, sections }, { warn() {} }));
  const [{ key, data }] = copy.sections();
  expect([copy, key, data.by, data.table.rows]).toMatchObject([part, 'a', ['group'], rows]);
});

test('keys that were read as fractions are refused, since two customers could be one', async () => {
  const { run, server } = await customers({
    data: () => readTable({ text: 'who,amount\n1.1,5\n1.10,7\n' }, { onWarning() {} }),
  });
  expect([(await failure(run())).message, server.log()]).toEqual([expect.stringContaining('Declare it as text'), []]);
});
