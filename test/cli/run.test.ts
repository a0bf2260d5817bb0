import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { smtpServer } from '../support/smtp.ts';

const REPORT = `
import { Report, Table } from 'tallypress';
const word: string = await Promise.resolve('hello');
setInterval(() => {}, 1000);
export default new Report({
  name: 'greeting',
  options: { to: 'ada@example.com' },
  data: ({ options }) => Table.from([{ word, to: options.to }]),
  save: 'out/{{name}}.csv',
  mail: { from: 'reports@example.com', to: ({ options }) => ['bo@example.com', options.to] },
});`;

test('a TypeScript report runs with no build step, outside any project, and ends though a timer is open', async () => {
  const [cwd, server] = [folder({ 'report.ts': REPORT }), await smtpServer()];
  const result = await tallypress(['run', 'report.ts', '--option', 'to=cy@example.com'], {
    cwd,
    env: { SMTP_URL: server.url },
  });
  expect(result).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(/1 row\n.*out\/greeting.csv\n.*bo@example.com, cy@example.com\n$/),
  });
  expect(readFileSync(join(cwd, 'out/greeting.csv'), 'utf8')).toBe('word,to\nhello,cy@example.com\n');
  expect(server.received).toHaveLength(1);
});

test('a refused recipient is named, and the exit code is 1', async () => {
  const [cwd, server] = [folder({ 'report.ts': REPORT }), await smtpServer()];
  const result = await tallypress(['run', 'report.ts', '--option', 'to=nobody@example.com', '--mailer', server.url], {
    cwd,
  });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/did not reach nobody@example.com.*550/) });
});

test.each([
  [['none.ts'], 1, 'There is no file "none.ts"'],
  [['empty.ts'], 1, 'exports no report'],
  [['broken.ts'], 1, 'Cannot load "broken.ts"'],
  [['report.ts'], 1, 'there is no mailer'],
  [['report.ts', '--option', 'too=x'], 1, 'Did you mean "to"?'],
  [['report.ts', '--option', 'to'], 2, 'NAME=VALUE'],
])('run %s fails clearly', async (args, status, message) => {
  const cwd = folder({ 'report.ts': REPORT, 'empty.ts': 'export const a = 1;', 'broken.ts': 'export default {' });
  expect(await tallypress(['run', ...args], { cwd })).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
