import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { simpleParser } from 'mailparser';
import { Controller, Report, RowStream, Table } from 'tallypress';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { failure, range, warnings } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { FIVE, shownLines } from '../support/formats.ts';
import { elements, textOf } from '../support/html.ts';
import { smtpServer } from '../support/smtp.ts';

const EXTENSIONS = ['txt', 'html', 'csv', 'pdf', 'xlsx'];
const orders = Table.from([
  { item: 'Käse', amount: 2.5 },
  { item: 'x'.repeat(2000), amount: 1 },
]);

afterEach(() => vi.unstubAllEnvs());

async function setUp(changes = {}, mail = {}) {
  const [out, server] = [folder(), await smtpServer()];
  const report = new Report({
    name: 'orders',
    data: () => orders,
    save: EXTENSIONS.map((extension) => join(out, `{{name}}.${extension}`)),
    mail: { from: 'reports@example.com', to: 'ada@example.com', mailer: server.url, ...mail },
    ...changes,
  });
  return { out, server, report };
}

test('the attachments equal the saved files, byte for byte', async () => {
  const Marked = new Controller({ stages: ['mark', 'rows'] })
    .formatter('*', { rows: (f) => f.table(f.data) })
    .formatter('csv', { mark: (f) => f.write('\ufeff') });
  const { server, report } = await setUp(
    { controller: Marked },
    { cc: ['Bo <bo@example.com>'], bcc: 'cy@example.com' },
  );
  const result = await report.run();
  expect(result).toMatchObject({ ok: true, rowCount: 2, mails: [{ status: 'sent', refused: [] }] });
  const [{ attachments, recipients, headers, messageId }] = server.received;
  expect([recipients, headers.has('bcc'), messageId]).toEqual([
    ['ada@example.com', 'bo@example.com', 'cy@example.com'],
    false,
    result.mails[0].messageId,
  ]);
  expect(attachments.map(({ filename, content }) => [filename, content])).toEqual(
    result.files.map(({ path }) => [basename(path), readFileSync(path)]),
  );
  expect(attachments[2].content.toString()).toMatch(/^\ufeffitem,amount\nKäse,2.5\n/);
});

describe('data is collected once', () => {
  async function* once(state) {
    state.runs++;
    for (let at = 0; at < 2500; at++) yield { g: at < 2000 ? 'a' : 'b', n: at, at: new Date(0) };
  }

  test('from a stream, for all five formats', async () => {
    const state = { runs: 0 };
    const { report } = await setUp({
      data: () => RowStream.from(once(state)).groupBy('g'),
      render: { totals: { n: 'sum' }, csv: { totals: true } },
      mail: undefined,
    });
    const { files, rowCount } = await report.run();
    expect([state.runs, rowCount, files.map(({ format }) => format)]).toEqual([1, 2500, FIVE]);
    for (const { format, path } of files)
      expect(await shownLines(format, readFileSync(path))).toEqual(
        expect.arrayContaining(['a total 1999000', 'Total 3123750']),
      );
  });

  test("from a controller's setup, with its options converted", async () => {
    const state = { runs: 0 };
    const controller = new Controller({
      stages: ['a'],
      options: { n: 'integer' },
      setup: ({ options }) => (options.n === 5 ? once(state) : []),
    }).formatter('*', { a: (f) => f.table(f.data) });
    const { report } = await setUp({ data: undefined, controller, options: { n: 1 }, mail: undefined });
    expect([(await report.run({ options: { n: '5' } })).rowCount, state.runs]).toEqual([2500, 1]);
  });
});

test('subject, body and paths are filled in, and values stay text in each', async () => {
  vi.stubEnv('SOURCE_DATE_EPOCH', String(Date.UTC(2026, 0, 5, 23, 30) / 1000));
  const [out, who] = [folder(), '../A&B *x* <b>\r\nBcc: eve@example.com'];
  const mail = { subject: '{{options.who}}, {{date}}', body: 'There are **{{rowCount}}** for {{options.who}}.' };
  const { server, report } = await setUp(
    { save: join(out, '{{options.who}}-{{date}}.csv'), timeZone: 'Europe/Berlin' },
    mail,
  );
  await report.run({ options: { who } });
  const [{ subject, html, text, recipients }] = server.received;
  expect([subject, recipients]).toEqual(['../A&B *x* <b> Bcc: eve@example.com, 2026-01-06', ['ada@example.com']]);
  expect(elements(html, 'strong', 'em', 'b', 'a').map(textOf)).toEqual(['2']);
  expect(text).toBe('There are 2 for ../A&B *x* <b>\nBcc: eve@example.com.\n');
  expect(readdirSync(out)).toEqual(['---A&B -x- -b---Bcc- eve@example.com-2026-01-06.csv']);
});

test.each([
  ['send', 'sent', [5]],
  ['notice', 'sent', [0]],
  ['skip', 'skipped', []],
])('whenEmpty: %s', async (whenEmpty, status, attachments) => {
  const { server, report } = await setUp({ data: () => orders.filter(() => false) }, { whenEmpty });
  expect((await report.run()).mails[0].status).toBe(status);
  expect(server.received.map((mail) => mail.attachments.length)).toEqual(attachments);
});

test('a refused recipient is named, and the other gets one copy', async () => {
  const { server, report } = await setUp({}, { to: ['ada@example.com', 'nobody@example.com'] });
  const { codes, onWarning } = warnings();
  expect(await report.run({ onWarning })).toMatchObject({
    ok: false,
    mails: [
      {
        status: 'failed',
        accepted: ['ada@example.com'],
        refused: [{ address: 'nobody@example.com', reason: expect.stringContaining('550') }],
      },
    ],
  });
  expect([server.received.length, codes()]).toEqual([1, ['MAIL_NOT_DELIVERED']]);
});

test('a server that is down fails the run, keeps the files and shows no password', async () => {
  const { server, report, out } = await setUp();
  await server.close();
  const result = await report.run({
    mailer: `${server.url.replace('//', '//user:hunter2@')}?retries=0`,
    onWarning() {},
  });
  expect([result.ok, readdirSync(out).length, JSON.stringify(result).includes('hunter2')]).toEqual([false, 5, false]);
});

test('SMTP_URL gives the default mailer, and an outbox takes .eml files', async () => {
  const outbox = join(folder(), 'outbox');
  vi.stubEnv('SMTP_URL', `outbox:${outbox}`);
  const { mails, files } = await (await setUp({}, { mailer: undefined })).report.run();
  expect(readdirSync(outbox)).toEqual([basename(mails[0].file)]);
  expect((await simpleParser(readFileSync(mails[0].file))).attachments[3].content).toEqual(readFileSync(files[3].path));
});

describe('a failure writes no file and sends no mail', () => {
  const LastFails = new Controller({ stages: ['a'] })
    .formatter('*', { a: (f) => f.table(range(9000, (n) => ({ n }))) })
    .formatter('xlsx', { a: () => Promise.reject(new Error('late')) });

  test.each([
    [
      { data: () => Promise.reject(new Error('no database')) },
      { whenEmpty: 'notice' },
      'Collecting the data of "orders" failed: no database',
    ],
    [{ data() {} }, {}, 'Return a table'],
    [{ controller: LastFails }, {}, 'The stage "a" failed: late'],
    [{ render: { totals: { amuont: 'sum' } } }, {}, 'Did you mean "amount"?'],
    [{ render: { template: 'none' } }, {}, 'no template "none"'],
    [{ save: 'a.docx' }, {}, 'names no format'],
    [{}, { mailer: undefined }, 'there is no mailer'],
    [{}, { subject: '{{dat}}' }, 'no value "dat"'],
    [{}, { to: 'ada' }, 'an address'],
    [{}, { to: () => 'ada@example.com, eve@example.com' }, 'one address'],
  ])('%o with %o', async (changes, mail, message) => {
    vi.stubEnv('SMTP_URL', '');
    const { out, server, report } = await setUp(changes, mail);
    expect((await failure(report.run())).message).toContain(message);
    expect([readdirSync(out), server.received, existsSync('a.docx')]).toEqual([[], [], false]);
  });
});

test('a misspelt key or option is refused', async () => {
  expect((await failure(() => new Report({ name: 'a', data: () => [], saev: 'a.csv' }))).message).toContain(
    'Did you mean "save"?',
  );
  expect(
    (await failure((await setUp({ options: { region: 'N' } })).report.run({ options: { regoin: 'S' } }))).message,
  ).toContain('Did you mean "region"?');
});
