import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

/**
 * A real SMTP server on loopback whose faults a test switches on and off. `answers` gives an address's reply code.
 * A message to an address in `dropped` is taken, and the line then drops before the answer.
 */
export async function faultyServer() {
  const sockets = new Map();
  const control = { received: [], answers: new Map(), dropped: new Set(), onMessage() {} };
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo({ address }, _session, done) {
      const responseCode = control.answers.get(address);
      done(responseCode && Object.assign(new Error('Not here'), { responseCode }));
    },
    async onData(stream, { envelope, remotePort }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      const parsed = await simpleParser(stream).catch(() => undefined);
      // A sender that dies before the end of its message has sent nothing.
      if (!parsed) return;
      const mail = { ...parsed, recipients };
      control.received.push(mail);
      await control.onMessage(mail);
      if (recipients.some((address) => control.dropped.has(address))) sockets.get(remotePort).destroy();
      else done();
    },
  });
  server.on('error', () => {});
  server.server.on('connection', (socket) => sockets.set(socket.remotePort, socket));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return Object.assign(control, {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    /** Each message as its recipients and the text of its attachments, sorted. */
    log: () =>
      control.received
        .map((mail) => [mail.recipients.join(), ...mail.attachments.map(({ content }) => String(content))])
        .sort(),
  });
}
