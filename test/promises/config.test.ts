// config-1 is a project as the first release read it. It is never changed: every later version must run it.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { smtpServer } from '../support/smtp.ts';

async function storedProject() {
  const cwd = folder({ 'package.json': '{}', 'wide.csv': 'a,b,c,d\n1,2,3,4\n' });
  cpSync(root('test/promises/config-1'), cwd, { recursive: true });
  const server = await smtpServer({
    allowInsecureAuth: true,
    onAuth: ({ username, password }, _session, done) => done(null, { user: `${username}:${password}` }),
  });
  const env = { ...process.env, TALLYPRESS_HISTORY: '', TEST_SMTP_PORT: new URL(server.url).port };
  return { cwd, server, command: (...args) => tallypress(args, { cwd, env }) };
}

test('a config file of the first release has each of its keys obeyed', async () => {
  const { cwd, server, command } = await storedProject();
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  const listed = JSON.parse((await command('list', '--json')).stdout);
  expect(listed.map(({ name }) => name).sort()).toEqual(['fees', 'inline', 'spare']);

  for (const mailer of ['default', 'office', 'relay', 'wrapped', 'bare']) {
    const { status, stderr } = await command('run', 'fees', '--mailer', mailer);
    expect(status, stderr).toBe(0);
  }
  expect(read('fees.csv')).toBe('who;fee\nAda;40\n');
  expect(readdirSync(join(cwd, 'mail'))).toHaveLength(1);
  expect(server.received.map(({ user }) => user || 'nobody')).toEqual(['clerk:ledger', 'nobody']);
  expect(read('transported')).toBe('ada@example.com\n'.repeat(2));
  expect(readdirSync(join(cwd, 'kept/runs'))).toEqual([expect.stringMatching(/^fees-/)]);
  expect(await command('render', 'wide.csv')).toMatchObject({ status: 1, stderr: expect.stringContaining('columns') });
});

test('a config file has no version, so a key of a later release is refused by its name', async () => {
  const { cwd, command } = await storedProject();
  const file = join(cwd, 'tallypress.config.ts');
  writeFileSync(file, readFileSync(file, 'utf8').replace('history:', "vault: 'x', history:"));
  expect(await command('list')).toMatchObject({ status: 1, stderr: expect.stringContaining('"vault" is unknown') });
});
