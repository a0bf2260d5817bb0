import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { simpleParser } from 'mailparser';
import { createTransport } from 'nodemailer';
import { defineConfig } from 'tallypress';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { resolveMailer } from '../../src/report/mail/resolve.ts';
import { needsTls } from '../../src/report/mail/smtp.ts';
import { failure, range } from '../support/calls.ts';
import { file, folder } from '../support/folder.ts';
import { certificate, never, reply, smtpServer } from '../support/smtp.ts';
import { needs } from '../support/tools.ts';
import { attached, letter, mailer, NO_PROJECT, person, statuses } from './letters.ts';

const auth = { user: 'me@example.com', pass: 'hunter2/#?' };
const LOGIN = 'me%40example.com:hunter2%2F%23%3F@';

afterEach(() => vi.unstubAllEnvs());

async function guarded(options) {
  const logins = [];
  const onAuth = ({ username, password }, _session, done) => {
    logins.push(password);
    done(password === auth.pass ? null : reply(535, `"${password}" is wrong`), { user: username });
  };
  return { ...(await smtpServer({ authOptional: false, allowInsecureAuth: true, onAuth, ...options })), logins };
}

describe('TLS and logins', () => {
  test.for([false, true])('a trusted certificate (secure: %s)', async (secure, context) => {
    needs(context, 'openssl');
    const pair = certificate();
    const server = await guarded({ ...pair, secure });
    await mailer({
      url: `${secure ? 'smtps' : 'smtp'}://${LOGIN}127.0.0.1:${server.address.port}`,
      tls: { ca: pair.cert },
    }).send(letter());
    expect(server.received).toMatchObject([{ secure: true, user: auth.user }]);
  });

  test.for(['unknown', 'for another host'])(
    'a certificate that is %s gets no password and no retry',
    async (fault, context) => {
      needs(context, 'openssl');
      const pair = certificate(fault === 'unknown' ? undefined : 'DNS:mail.example.com');
      const server = await guarded(pair);
      const deliveries = await mailer({
        ...server.address,
        auth,
        tls: fault === 'unknown' ? {} : { ca: pair.cert },
      }).send(letter());
      expect(deliveries).toMatchObject([{ status: 'deferred', reason: expect.stringContaining('certificate') }]);
      expect([server.logins, server.counts.connections]).toEqual([[], 1]);
    },
  );

  test('a wrong password is tried once, and not shown though the server quotes it', async () => {
    const server = await guarded();
    const sender = mailer({ ...server.address, auth: { ...auth, pass: 'hunter3' }, connections: 1 });
    const all = (await Promise.all(range(5, () => sender.send(letter())))).flat();
    expect(all).toMatchObject(range(5, () => ({ status: 'deferred', reason: expect.stringContaining('535 "***"') })));
    expect(server.logins).toEqual(['hunter3']);
  });

  test('a password needs TLS, except on loopback or on request', async () => {
    const tls = (url) => needsTls(resolveMailer(url, NO_PROJECT));
    const hosts = ['example.com', '127.0.0.1.example.com', 'example.com?allowPlainPassword=true', 'localhost', '[::1]'];
    expect(hosts.map((host) => tls(`smtp://${LOGIN}${host}`))).toEqual([true, true, false, false, false]);
    const server = await guarded();
    expect(statuses(await mailer({ ...server.address, auth, requireTLS: true }).send(letter()))).toEqual(['deferred']);
    expect([server.logins, server.counts.connections]).toEqual([[], 1]);
    expect(statuses(await mailer({ ...server.address, auth }).send(letter()))).toEqual(['sent']);
  });
});

describe('finding the mailer', () => {
  test('a name, then the default, then SMTP_URL; an outbox counts from the config file', async () => {
    const home = folder();
    vi.stubEnv('SMTP_URL', `outbox:${join(home, 'env')}`);
    const project = (mailers) => ({ config: defineConfig({ mailers }), folder: home, file: 'tallypress.config.ts' });
    const both = project({ default: 'outbox:usual', bulk: { url: 'outbox:bulk' } });
    for (const sender of [
      mailer('bulk', both),
      mailer(undefined, both),
      mailer(undefined, project({ default: undefined })),
    ])
      await sender.send(letter());
    expect(readdirSync(home).sort()).toEqual(['bulk', 'env', 'usual']);
    expect((await failure(() => mailer('bluk', both))).message).toContain('Did you mean "bulk"?');
  });

  test.each([
    [undefined, 'there is no mailer'],
    ['bulk', 'No tallypress.config.ts'],
    ['http://me:hunter2@example.com', 'no URL that can be used'],
    ['me:hunter2@example.com', 'no URL that can be used'],
    ['smtp://me:25/hunter2@example.com', 'percent-encode'],
    ['smtp://me:hunter2%ff@example.com', 'percent-encoded'],
    ['smtp://me:hunter2@example.com?retrys=1', 'Did you mean "retries"?'],
    ['smtp://me:hunter2@example.com?rate=0', 'above 0'],
    [new URL('smtp://me:hunter2@example.com'), 'a URL as a string'],
    [{ host: 'smtp://me:hunter2@example.com' }, 'a host name'],
    [{ host: 'example.com', auth: 'me:hunter2' }, 'must be an object'],
    [{ host: 'example.com', auth: { user: 'me', pass: ['hunter2'] } }, 'must be a string'],
    [{ host: 'example.com', auth: { user: 'me', pass: undefined } }, 'both a user and a password'],
    [{ url: undefined }, 'exactly one of'],
  ])('%o is refused, with no password shown', async (ref, message) => {
    vi.stubEnv('SMTP_URL', '');
    const error = await failure(() => resolveMailer(ref, NO_PROJECT));
    expect(error.message).toContain(message);
    expect(inspect(error)).not.toContain('hunter2');
  });

  test('nor does the config file show one', async () => {
    const { message } = await failure(() => defineConfig({ mailers: 'smtp://me:hunter2@example.com' }));
    expect(message).toBe('Invalid config: "mailers" must be an object of mailers by name.');
  });
});

describe('an outbox', () => {
  test('shows bcc in the envelope, and keeps every copy of one message', async () => {
    const out = folder();
    const [sender, message] = [mailer(`outbox:${out}`), letter(['a/b'], { bcc: [person('cy')] })];
    const [[{ file: path }]] = await Promise.all(range(20, () => sender.send(message)));
    const { headers } = await simpleParser(readFileSync(path));
    expect([readdirSync(out).length, headers.get('x-envelope-to'), headers.has('bcc')]).toEqual([
      20,
      'a/b@example.com, cy@example.com',
      false,
    ]);
  });

  test('that cannot be written defers', async () => {
    expect(await mailer(`outbox:${file('a', '')}/mail`).send(letter())).toMatchObject([
      { status: 'deferred', reason: expect.stringContaining('Cannot write') },
    ]);
  });
});

describe.each([false, true])("nodemailer's transporter (pool: %s)", (pool) => {
  function through({ address }, settings) {
    const transport = createTransport({ ...address, pool });
    onTestFinished(() => transport.close());
    return mailer({ transport, ...settings });
  }

  test('retries the deferred recipient alone, with the attachment and the headers', async () => {
    let busy = 1;
    const server = await smtpServer({
      recipient: (to) => to.startsWith('bo') && busy-- > 0 && Promise.reject(reply(451)),
    });
    const deliveries = await through(server).send(letter(['ada', 'nobody', 'bo'], attached(file('a.csv', 'a\n'))));
    expect(statuses(deliveries)).toEqual(['sent', 'refused', 'sent']);
    expect(
      server.received.map(
        ({ recipients, to, attachments }) => `${recipients} ${to.value.length} ${attachments[0].content}`,
      ),
    ).toEqual(['ada@example.com 3 a\n', 'bo@example.com 3 a\n']);
  });

  test('does not send again after a drop', async () => {
    const server = await smtpServer({ data: (_mail, line) => line.drop() });
    expect([statuses(await through(server).send(letter())), server.counts.connections]).toEqual([['uncertain'], 1]);
  });

  test('defers when the server is down', async () => {
    const server = await smtpServer();
    await server.close();
    expect(statuses(await through(server).send(letter()))).toEqual(['deferred']);
  });
});

describe('a transport plugin', () => {
  const plugin = (send) => ({ name: 'api', version: '1', send });

  test('that ignores the envelope sees only the recipients that are left', async () => {
    const seen = [];
    const sender = mailer(plugin(({ data }, done) => done(null, { count: seen.push([data.to, data.bcc].flat()) })));
    const deliveries = await sender.send(letter(['ada'], { bcc: [person('cy')] }), { recipients: ['cy@example.com'] });
    expect([statuses(deliveries), seen]).toEqual([['sent'], [[person('cy')]]]);
  });

  test.each([(_mail, done) => done(new Error('socket hang up')), never])(
    'that fails or hangs is uncertain (%#)',
    async (send) => {
      const spy = vi.fn(send);
      expect(statuses(await mailer({ transport: plugin(spy), timeout: 100 }).send(letter()))).toEqual(['uncertain']);
      expect(spy).toHaveBeenCalledOnce();
    },
  );
});

test('a transport that never began to send leaves nothing uncertain', async () => {
  const closed = createTransport({ url: (await smtpServer()).url, pool: true });
  closed.close();
  for (const transport of [createTransport({ sendmail: true, path: join(folder(), 'absent') }), closed]) {
    const deliveries = await (await mailer({ transport, retries: 0 })).send(letter());
    expect(deliveries.map(({ status }) => status)).toEqual(['deferred']);
  }
});
