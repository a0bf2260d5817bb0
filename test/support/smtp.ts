import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';
import { folder } from './folder.ts';

/** Throw it from a hook to give this reply. */
export const reply = (responseCode, text = 'Not now') => Object.assign(new Error(text), { responseCode });

/** Return it from a hook to give no reply. */
export const never = () => new Promise(() => {});

/**
 * A real SMTP server on loopback, for the running test. It refuses any address that starts with "nobody".
 * The hooks `connect(line)`, `sender(line)`, `recipient(address, line)`, `reading(line)` and `data(mail, line)`
 * may wait, throw a `reply`, or call `line.drop()`. A mail is `received` once it is whole, unless `data` throws.
 * Other options are those of smtp-server.
 */
export async function smtpServer({ connect, sender, recipient, reading, data, port = 0, ...options } = {}) {
  const received = [];
  const counts = { connections: 0, recipients: 0 };
  const sockets = new Map();
  const line = (session) => ({ session, drop: () => sockets.get(session.remotePort).destroy() });
  const answer = (done, hook) => hook().then(() => done(), done);
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: options.key ? [] : ['STARTTLS'],
    disableReverseLookup: true,
    onConnect: (session, done) => answer(done, async () => connect?.(line(session))),
    onMailFrom: (_from, session, done) => answer(done, async () => sender?.(line(session))),
    onRcptTo: ({ address }, session, done) =>
      answer(done, async () => {
        counts.recipients++;
        if (address.startsWith('nobody')) throw reply(550, 'No such user');
        await recipient?.(address, line(session));
      }),
    onData: (stream, session, done) =>
      answer(done, async () => {
        await reading?.(line(session));
        const raw = Buffer.concat(await stream.toArray());
        const { secure, user, envelope } = session;
        const recipients = envelope.rcptTo.map(({ address }) => address);
        const mail = { ...(await simpleParser(raw)), raw, recipients, secure, user };
        received.push(mail);
        try {
          await data?.(mail, line(session));
        } catch (error) {
          received.splice(received.indexOf(mail), 1);
          throw error;
        }
      }),
    ...options,
  });
  // A client that is killed, or that distrusts the certificate, is an error here.
  server.on('error', () => {});
  server.server.on('connection', (socket) => {
    counts.connections++;
    sockets.set(socket.remotePort, socket);
  });
  await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
  const close = () =>
    new Promise((resolve) => {
      server.server.close(resolve);
      for (const socket of sockets.values()) socket.destroy();
    });
  onTestFinished(() => server.server.listening && close());
  const address = { host: '127.0.0.1', port: server.server.address().port };
  return { url: `smtp://127.0.0.1:${address.port}`, address, received, counts, close };
}

/** A new self-signed certificate, made by openssl. */
export function certificate(name = 'IP:127.0.0.1') {
  const cwd = folder();
  const command = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test';
  execFileSync('openssl', [...command.split(' '), '-addext', `subjectAltName=${name}`], { cwd, stdio: 'ignore' });
  return { key: readFileSync(join(cwd, 'key')), cert: readFileSync(join(cwd, 'cert')) };
}
