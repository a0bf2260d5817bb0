import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { simpleParser } from 'mailparser';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { invoice } from '../examples/invoice/data.ts';
import { invoiceServer } from '../examples/invoice-server/server.ts';
import { node, range, root, tallypress } from './support/calls.ts';
import { folder } from './support/folder.ts';
import { csvRows, shownLines } from './support/formats.ts';
import { linesOf, readPdf } from './support/pdf.ts';
import { readXlsx } from './support/xlsx.ts';

const jiti = (name) => [root('node_modules/jiti/lib/jiti-cli.mjs'), root(`examples/${name}/main.ts`)];

async function example(name) {
  const cwd = folder();
  expect(await node(jiti(name), { cwd })).toMatchObject({ status: 0, stderr: '' });
  return (file) => readFileSync(join(cwd, 'out', file));
}

test('npm start: the call-in sheet has the same totals in five formats, and is in the outbox', async () => {
  const cwd = folder();
  const script = JSON.parse(readFileSync(root('package.json')))
    .scripts.start.split(' ')
    .at(-1);
  const { status, stdout } = await tallypress(['run', root(script)], { cwd });
  const paths = stdout.match(/out\/\S+/g);
  const [text, html, csv, pdf, xlsx, eml] = paths.map((path) => readFileSync(join(cwd, path)));
  expect([status, paths.length, readdirSync(join(cwd, 'out/outbox')).length]).toEqual([0, 6, 1]);

  const minutes = (clock) => clock.split(':')[0] * 60 + Number(clock.split(':')[1]);
  const shifts = csvRows(readFileSync(root('examples/call-in/hours.csv'))).filter(([date]) => date <= '2026-01-18');
  const worked = shifts.reduce((sum, row) => sum + minutes(row[3]), 0);
  const rows = csvRows(csv).slice(1);
  const pay = rows.reduce((cents, row) => cents + Math.round(row[5] * 100), 0) / 100;
  expect(rows.reduce((sum, row) => sum + minutes(row[3]), 0)).toBe(worked);
  for (const [format, content] of Object.entries({ text, html, pdf })) {
    const [, count, hours, , paid] = (await shownLines(format, content))
      .find((line) => line.startsWith('Total'))
      .split(' ');
    expect([Number(count), minutes(hours), Number(paid.replace(/[$,]/g, ''))]).toEqual([shifts.length, worked, pay]);
  }
  expect(readXlsx(xlsx).rows.at(-1)).toEqual([
    'Total',
    shifts.length,
    expect.closeTo(worked / 1440, 9),
    expect.any(Number),
    pay,
  ]);
  expect((await simpleParser(eml)).attachments.map(({ content }) => content)).toEqual([text, html, csv, pdf, xlsx]);
});

const outbox = (cwd) =>
  Promise.all(
    readdirSync(join(cwd, 'out/outbox')).map((name) => simpleParser(readFileSync(join(cwd, 'out/outbox', name)))),
  );

test('holiday-conflicts: the coming week, and only approved holidays', async () => {
  const cwd = folder();
  const args = ['run', root('examples/holiday-conflicts/report.ts'), '--date', '2026-05-29'];
  expect(await tallypress(args, { cwd })).toMatchObject({ status: 0, stderr: '' });
  const [{ attachments, text }] = await outbox(cwd);
  expect(csvRows(attachments[0].content).slice(1)).toEqual([
    ['Ines Carvalho', '2026-05-31', '10:30', 'Nori'],
    ['Ines Carvalho', '2026-06-02', '14:00', 'Pepper'],
    ['Tomasz Wójcik', '2026-06-04', '11:45', 'Mischa'],
  ]);
  expect(text).toContain('Mischa');
});

test('statements: each customer gets their own once, and the batch holds them all', async () => {
  const cwd = folder();
  const args = ['run', root('examples/statements/report.ts'), '--date', '2026-04-01', '--run-id', '2026-03'];
  for (const _ of range(2)) expect((await tallypress(args, { cwd })).status).toBe(0);
  const mails = (await outbox(cwd)).sort((a, b) => a.attachments[0].filename.localeCompare(b.attachments[0].filename));
  const own = await Promise.all(mails.map(({ attachments }) => linesOf(attachments[0].content)));
  expect(mails.map(({ to }, at) => [to.text, own[at][0]])).toEqual([
    ['sonnleitner@example.com', 'Statement for Bäckerei Sonnleitner'],
    ['crumb@example.com', 'Statement for Crumb & Crust'],
    ['leonie@example.com', 'Statement for Pâtisserie Léonie'],
  ]);
  expect(await linesOf(readFileSync(join(cwd, 'out/statements-2026-04-01/all.pdf')))).toEqual(own.flat());
});

test('budget', async () => {
  const out = await example('budget');
  for (const [format, extension] of Object.entries({ pdf: 'pdf', html: 'html', text: 'txt' })) {
    expect(await shownLines(format, out(`budget.${extension}`))).toEqual(
      expect.arrayContaining(['0031 Kiln repair 19 Mar no 0.00 915.50 (915.50)', 'Share of the budget spent 101.9%']),
    );
  }
  expect(readXlsx(out('budget.xlsx')).rows.at(-3).slice(-3)).toEqual([27_450, 27_982.1, -532.1]);
});

test('invoice', async () => {
  const out = await example('invoice');
  expect(await linesOf(out('invoice.pdf'))).toContain('Amount due €3,551.30');
  expect(out('rechnung.pdf').includes('factur-x.xml')).toBe(true);
});

test('timesheet', async () => {
  expect(await linesOf((await example('timesheet'))('timesheet.pdf'))).toContain('Total 4:45 74:30 71:15 3:15');
});

test('letterhead', async () => {
  const out = await example('letterhead');
  const pages = [...(await readPdf(out('quote.pdf'))), ...(await readPdf(out('delivery-note.pdf')))];
  expect(pages.map(({ lines }) => `${lines[0]}|${lines.at(-1).split(' · ').at(-1)}`)).toEqual(
    ['1 of 1', '1 of 2', '2 of 2'].map((count) => `Fernhill Joinery|Page ${count}`),
  );
});

test('stock-sheet', async () => {
  expect(String((await example('stock-sheet'))('prices.csv'))).toBe(
    'SKU,Name,Price\n0042,Beeswax,8.20\n0043,Linen cloth,3.00\n0041,Wood oil,12.90\n',
  );
});

describe('invoice-server', () => {
  const sized = (number) => ({
    ...invoice,
    number,
    lines: range(Number(number), (at) => ({ description: `Item ${number}-${at}`, price: 1 })),
  });

  async function serve() {
    const errors = [];
    const server = invoiceServer(
      (number) => (/^\d+$/.test(number) ? sized(number) : undefined),
      (error) => errors.push(error),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    return { errors, url: (path) => `http://127.0.0.1:${server.address().port}/invoices/${path}` };
  }

  test('starts, and serves its invoice', async () => {
    const child = spawn(process.execPath, jiti('invoice-server'), { env: { ...process.env, PORT: '0' } });
    onTestFinished(() => void child.kill());
    const answer = await fetch(String(await once(child.stdout, 'data')).trim());
    expect([answer.status, answer.headers.get('content-type')]).toEqual([200, 'application/pdf']);
  });

  test('thirty requests at once each get their own invoice', async () => {
    const { url } = await serve();
    const files = await Promise.all(
      range(30, async (at) => (await fetch(url(`${at + 1}.pdf?language=${at % 2 ? 'de' : 'en'}`))).arrayBuffer()),
    );
    for (const [at, bytes] of files.entries()) {
      const text = (await linesOf(bytes)).join('\n');
      expect(text.match(/Item \S+/g)).toEqual(sized(String(at + 1)).lines.map(({ description }) => description));
      expect(text).toContain(at % 2 ? 'Zu zahlen' : 'Amount due');
    }
  });

  test('a client that hangs up stops its render and harms no other; bad requests are told why', async () => {
    const { url, errors } = await serve();
    const [answer] = await once(get(url('30000.pdf')), 'response');
    answer.destroy();
    await vi.waitFor(
      () => expect(errors.map(({ code }) => code)).toEqual([expect.stringMatching(/ABORTED|PREMATURE_CLOSE/)]),
      20_000,
    );
    const answers = await Promise.all(['1.pdf', 'x.pdf', '1.doc', '1.pdf?language=xx'].map((path) => fetch(url(path))));
    expect(answers.map(({ status }) => status)).toEqual([200, 404, 400, 400]);
  });
});
