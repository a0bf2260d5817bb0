import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { Report, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { composeAlert, composeMessage } from '../../src/report/mail/compose.ts';
import { failure, range } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { elements, textOf } from '../support/html.ts';
import { smtpServer } from '../support/smtp.ts';
import { mailer } from './letters.ts';

const BASE = { from: 'reports@example.com', to: 'ada@example.com' };
const FILES = ['a/Orders.csv', 'b/orders.csv', 'orders.pdf'].map((name) => ({
  path: `/out/${name}`,
  format: name.slice(-3),
}));

const compose = (mail, { key, rowCount = 1, ...extras } = {}) =>
  composeMessage(
    { ...BASE, ...mail },
    { key },
    { name: 'orders', date: '2026-01-05', rowCount, key },
    { files: [], ...extras },
  );

async function deliver(message) {
  const server = await smtpServer();
  await mailer(server.url).send(JSON.parse(JSON.stringify(message)));
  return server.received[0];
}

describe('attachments', () => {
  const contents = {
    'Übersicht 東京 für das ganze Geschäftsjahr; 100% 👩.csv': Buffer.from(
      `\ufeffa\n.\n${'x'.repeat(2000)}\r\n.\r\n \n`,
    ),
    'empty.csv': Buffer.alloc(0),
    'b.pdf': randomBytes(300_000),
  };

  test.each([false, '{{key}}'])('keep their bytes and names (zip: %s)', async (zip) => {
    const out = folder(contents);
    const files = Object.keys(contents).map((name) => ({ path: join(out, name), format: name.slice(-3) }));
    const { attachments } = await deliver(await compose({ zip }, { files, key: '../Käse\r\n' }));
    const found = zip
      ? Object.entries(unzipSync(attachments[0].content))
      : attachments.map(({ filename, content }) => [filename, content]);
    const hex = ([name, bytes]) => [name, Buffer.from(bytes).toString('hex')];
    expect(found.map(hex)).toEqual(Object.entries(contents).map(hex));
    if (zip) expect(attachments).toMatchObject([{ filename: '..-Käse--.zip', contentType: 'application/zip' }]);
  });

  test.each([
    [undefined, ['Orders.csv', 'orders (2).csv', 'orders.pdf']],
    [false, []],
    ['pdf', ['orders.pdf']],
    [({ path }, { key }) => path.includes(`/${key}/`), ['orders.csv']],
  ])('attach: %s', async (attach, names) => {
    const { attachments, zip } = await compose({ attach, zip: true }, { files: FILES, key: 'b' });
    expect([attachments.map(({ name }) => name), zip]).toEqual([names, names[0]?.replace(/...$/, 'zip')]);
  });
});

describe('data adds no header and no recipient', () => {
  test.each([
    'ada@example.com, eve@example.com',
    'ada@example.com; eve@example.com',
    'ada@example.com eve@example.com',
    'ada@example.com <eve@example.com>',
    'Ada <eve@example.com> <ada@example.com>',
    'all: eve@example.com;',
    'ada@example.com (eve@example.com)',
    'ada@example.com\r\nBcc: eve@example.com',
    '"eve@example.com"@example.com',
    '',
    42,
  ])('the key %j is no address', async (key) => {
    for (const field of ['to', 'cc', 'bcc', 'from', 'replyTo'])
      for (const given of [() => key, () => ({ address: key })])
        expect((await failure(compose({ [field]: given }))).message).toContain(`"${field}" needs an address`);
  });

  test('through a subject, a name, a body or a file name', async () => {
    const server = await smtpServer();
    const sender = mailer(server.url);
    const files = [{ path: join(folder({ 'a.csv': 'a' }), 'a.csv'), format: 'csv' }];
    const named = ({ key }) => ({ name: key, address: 'ada@example.com' });
    const mail = { from: named, to: named, subject: 'x {{{key}}}', body: 'x {{key}}', zip: 'x{{key}}' };
    const pieces = [
      '\r\n',
      '\n',
      '\r\n.\r\n',
      '\u2028',
      '\0',
      'Bcc: eve@example.com',
      '<eve@example.com>',
      ...'",;:\\(é',
    ];
    await fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { minLength: 1 }), async (parts) => {
        await sender.send(await compose(mail, { files, key: parts.join('') }));
        const { recipients, headers, to, attachments } = server.received.pop();
        expect([recipients, to.value.map(({ address }) => address), attachments.length]).toEqual([
          ['ada@example.com'],
          ['ada@example.com'],
          1,
        ]);
        expect([...headers.keys()].sort().join(' ')).toBe(
          'auto-submitted content-type date from message-id mime-version subject to',
        );
      }),
      { numRuns: 40 },
    );
  });
});

test('every kind of address arrives, each mailbox once, under the given Message-ID', async () => {
  const mail = {
    to: '"Doe, Jane" <jane@example.com>, Jörg <j@bücher.example>',
    cc: () => ["Ng, Bo <o'bo+x@example.com>"],
    bcc: ['JANE@example.com', 'zoë@example.com'],
    replyTo: { name: 'Desk', address: 'desk@example.com' },
  };
  const { recipients, to, cc, replyTo, messageId, raw } = await deliver(
    await compose(mail, { messageId: '<1@example.com>' }),
  );
  expect(recipients).toEqual(['jane@example.com', 'j@bücher.example', "o'bo+x@example.com", 'zoë@example.com']);
  expect([...to.value, ...cc.value, ...replyTo.value].map(({ name }) => name)).toEqual([
    'Doe, Jane',
    'Jörg',
    'Ng, Bo',
    'Desk',
  ]);
  expect([messageId, raw.includes('zo')]).toEqual(['<1@example.com>', false]);
});

test('no line is longer than SMTP allows', async () => {
  const key = 'x'.repeat(2000);
  const to = () => ({ name: key, address: 'ada@example.com' });
  const { raw, subject } = await deliver(await compose({ to, subject: '{{key}}', body: '{{key}}' }, { key }));
  expect(
    Math.max(
      ...String(raw)
        .split('\r\n')
        .map(({ length }) => length),
    ),
  ).toBeLessThanOrEqual(998);
  expect(key).toContain(subject.replace(/…$/, ''));
});

test.each([
  [{ subject: '{{nme}}' }, 'no value "nme"'],
  [{ attach: 'pfd' }, 'Did you mean "pdf"?'],
  [{ attach: async () => true }, 'true or false'],
  [{ alert: 'ops' }, '"alert" needs an address'],
])('%o is an error even when the mail is skipped', async (mail, message) => {
  expect((await failure(compose({ whenEmpty: 'skip', ...mail }, { files: FILES, rowCount: 0 }))).message).toContain(
    message,
  );
});

test('a notice takes its words from the labels, and has no report', async () => {
  const extras = { files: FILES, rowCount: 0, call: { labels: { emptyNotice: 'Nichts.' } }, render: () => 'rows' };
  expect(await compose({ whenEmpty: 'notice', inline: true }, extras)).toMatchObject({
    text: 'Nichts.\n',
    attachments: [],
  });
  expect(await compose({ whenEmpty: 'skip' }, extras)).toBeUndefined();
});

test('an inline report follows the body in both parts, in one style', async () => {
  const server = await smtpServer();
  await new Report({
    name: 'orders',
    data: () => Table.from([{ item: 'Käse', amount: 7 }]),
    render: { title: 'Orders', text: { color: '#123456' } },
    save: join(folder(), 'orders.csv'),
    mail: { ...BASE, mailer: server.url, body: 'There is **{{rowCount}}**.', inline: true, attach: false },
  }).run();
  const [{ html, text, attachments }] = server.received;
  expect(elements(html, 'strong', 'h1', 'td', 'style').map(textOf)).toEqual(['1', 'Orders', 'Käse', '7']);
  expect([html.match(/class="tallypress"[^>]*#123456/g).length, attachments]).toEqual([2, []]);
  expect(text).toMatch(/^There is 1\.\n\nOrders\n.*Käse +7/s);
});

test('an alert goes to its address alone, with the problems as text', async () => {
  const problems = range(60, (n) => ({ key: `<b>c${n}`, status: 'refused', reason: '550 *no*' }));
  const summary = { name: 'orders', date: '2026-01-05', runId: 'r1', problems };
  expect(await composeAlert(BASE, summary)).toBeUndefined();
  const mail = { ...BASE, cc: 'bo@example.com', subject: '{{broken', alert: 'ops@example.com' };
  const { recipients, subject, html, text } = await deliver(await composeAlert(mail, summary));
  expect([recipients, subject]).toEqual([['ops@example.com'], 'Failed: orders, 2026-01-05 (60 problems)']);
  expect(elements(html, 'li').map(textOf)).toEqual(range(50, (n) => `<b>c${n}, refused: 550 *no*`));
  expect(text).toContain('The first 50 are listed.');
});
