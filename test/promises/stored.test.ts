// history-1 is a run as the first release stored it. It is never changed: every later version must open it.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { root, tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { smtpServer } from '../support/smtp.ts';
import { dues } from './dues.ts';

/** A copy of the stored run, whose files go to a folder of the test's in place of /srv/reports. */
function storedRun() {
  const home = folder();
  const history = join(home, 'history');
  cpSync(root('test/promises/history-1'), history, { recursive: true });
  const journal = join(
    history,
    readdirSync(history, { recursive: true }).find((path) => path.endsWith('journal.jsonl')),
  );
  writeFileSync(journal, readFileSync(journal, 'utf8').replaceAll('/srv/reports', home));
  vi.stubEnv('TALLYPRESS_HISTORY', history);
  onTestFinished(() => vi.unstubAllEnvs());
  return home;
}

test('a stored run of format 1 is listed whole', async () => {
  storedRun();
  const { date, rowCount, parts } = JSON.parse((await tallypress(['history', 'dues', 'Q1 2026', '--json'])).stdout);
  expect([date, rowCount]).toEqual(['2026-04-01', 5]);
  expect(parts.map(({ key, status, files }) => `${key} ${status} ${files.length}`)).toEqual([
    'a done 1',
    'b uncertain 1',
    'c failed 1',
    'd failed 0',
    'e failed 1',
  ]);
});

test('it resumes with only what is left, and resends its uncertain message as it was', async () => {
  const server = await smtpServer();
  const report = dues(storedRun(), server.url);
  const customers = () => server.received.splice(0).filter(({ recipients }) => recipients[0] !== 'ops@example.com');
  await report.run({ resume: true, onWarning() {} });
  expect(customers().map(({ recipients }) => recipients[0][0])).toEqual(['c', 'd', 'e']);
  expect((await report.run({ runId: 'Q1 2026', resend: true })).ok).toBe(true);
  const [mail, ...others] = customers();
  expect([mail.messageId, mail.attachments[0].filename, String(mail.attachments[0].content), others]).toEqual([
    '<b9960c79-bf8f-4aed-a599-19cf621b5fe9@example.com>',
    'b-2026-04-01.csv',
    'who,amount\nb,1.5\n',
    [],
  ]);
});
