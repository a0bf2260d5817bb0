import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { messageOf } from '../../errors.js';
import { wireForm } from './addresses.js';
import { CANCELLED, type Carrier, type Fault, GRACE, isBarred, type Line, type Outcome, outcomeOf } from './carrier.js';
import type { Encoded } from './mime.js';
import type { ResolvedMailer } from './resolve.js';

const QUIT_TIMEOUT = 1000;

export function needsTls({ host = '', auth, requireTLS, allowPlainPassword }: ResolvedMailer): boolean {
  const loopback = /^(localhost|127(\.\d{1,3}){3}|::1)$/i.test(host);
  return Boolean(requireTLS || (auth && !loopback && !allowPlainPassword));
}

/**
 * A pool of nodemailer's bare connections. Its own pool may queue a message again when a connection closes, and
 * its errors do not say whether the end of the data had gone out, so neither can keep a message from arriving twice.
 */
export class SmtpCarrier implements Carrier {
  readonly #idle: SMTPConnection[] = [];
  readonly #open = new Set<SMTPConnection>();
  readonly #connecting = new Set<Promise<unknown>>();

  constructor(private readonly settings: ResolvedMailer) {}

  async open(signal: AbortSignal): ReturnType<Carrier['open']> {
    let connection = this.#idle.pop();
    while (connection?.destroyed) connection = this.#idle.pop();
    if (connection) return this.#line(connection, true);
    const connecting = this.#connect(signal);
    this.#connecting.add(connecting);
    try {
      return this.#line(await connecting.finally(() => this.#connecting.delete(connecting)), false);
    } catch (error) {
      const reason = this.#explain(error as Fault);
      if (isBarred(error as Fault)) return { trouble: 'barred', reason };
      // Whether the server is down or only full shows in how the other connections fare.
      if (!signal.aborted && this.#open.size === 0) await Promise.any(this.#connecting).catch(() => {});
      return { trouble: this.#open.size > 0 ? 'crowded' : 'unreachable', reason };
    }
  }

  #line(connection: SMTPConnection, reused: boolean): Line {
    return {
      send: async (encoded, addresses, signal) => {
        const outcome = await transmit(connection, encoded, addresses, signal);
        if (!outcome.trouble || !reused) return outcome;
        // Servers end a connection after so many messages or so long. The other old ones would each cost a retry.
        for (const idle of this.#idle.splice(0)) idle.close();
        return outcome.trouble === 'unreachable' ? { ...outcome, trouble: 'silent' } : outcome;
      },
      release: () => void this.#idle.push(connection),
    };
  }

  #explain(fault: Fault): string {
    const { host, port, requireTLS } = this.settings;
    const cause = `Cannot use the mail server ${host}${port ? `:${port}` : ''}: ${messageOf(fault).trim().replace(/\.$/, '')}.`;
    if (!isBarred(fault)) return cause;
    if (fault.code === 'EAUTH') return `${cause} Check the mailer's user and password.`;
    if (/certificate/i.test(cause)) return `${cause} To trust a private authority, give the mailer's tls.ca.`;
    if (fault.command !== 'STARTTLS') return `${cause} Port 465 usually needs smtps://, and others smtp://.`;
    if (requireTLS || !needsTls(this.settings)) return cause;
    return `${cause} A password is sent only over TLS, unless the mailer has allowPlainPassword.`;
  }

  async #connect(signal: AbortSignal): Promise<SMTPConnection> {
    const { host, port, secure, tls, auth, connectTimeout, timeout } = this.settings;
    const connection = new SMTPConnection({
      ...{ host, port, secure, tls },
      requireTLS: needsTls(this.settings),
      connectionTimeout: connectTimeout,
      greetingTimeout: connectTimeout,
      socketTimeout: timeout,
      // Closing must drop what is not yet written, and leave no socket waiting on a server that hangs.
      socketCloseTimeout: 0,
    });
    const settled = new AbortController();
    const timer = setTimeout(
      () => connection.emit('error', new Error(`no answer in ${connectTimeout} ms`)),
      connectTimeout,
    );
    try {
      await new Promise<void>((resolve, reject) => {
        const done = (error?: Error | null) => (error ? reject(error) : resolve());
        // It stays on, for the errors of an idle connection.
        connection.on('error', reject);
        signal.addEventListener('abort', () => reject(new Error(CANCELLED)), { signal: settled.signal });
        if (signal.aborted) return reject(new Error(CANCELLED));
        connection.connect((error) => (error || !auth ? done(error) : connection.login({ ...auth }, done)));
      });
    } catch (error) {
      connection.close();
      throw error;
    } finally {
      clearTimeout(timer);
      settled.abort();
    }
    if (!connection.destroyed) this.#open.add(connection.once('end', () => this.#open.delete(connection)));
    return connection;
  }

  async close(): Promise<void> {
    const quit = (connection: SMTPConnection) =>
      new Promise<void>((resolve) => {
        const timer = setTimeout(() => connection.close(), QUIT_TIMEOUT);
        connection.once('end', () => resolve(clearTimeout(timer))).quit();
      });
    await Promise.all([...this.#open].map(quit));
  }
}

function transmit(
  connection: SMTPConnection,
  encoded: Encoded,
  addresses: readonly string[],
  signal: AbortSignal,
): Promise<Outcome> {
  // nodemailer notes each refused recipient on this object. Its error forgets them if the data then fails.
  const envelope = {
    from: wireForm(encoded.message.from.address),
    to: addresses.map(wireForm),
    size: encoded.size,
    rejectedErrors: [] as Fault[],
  };
  const refusalOf = (address: string) =>
    envelope.rejectedErrors.find(({ recipient }) => recipient === wireForm(address));
  // The dot that ends the data is written only once this stream has ended. Until then, nothing can be delivered.
  const data = encoded.read();
  return new Promise((resolve) => {
    let grace: NodeJS.Timeout | undefined;
    const finish = (fault?: Fault | null) => {
      clearTimeout(grace);
      signal.removeEventListener('abort', cancel);
      resolve(outcomeOf(addresses, refusalOf, fault ?? undefined, data.readableEnded));
      if (fault) connection.close();
      data.destroy();
    };
    const cancel = () => {
      if (data.readableEnded) grace = setTimeout(finish, GRACE, new Error(CANCELLED));
      else finish(new Error(CANCELLED));
    };
    if (signal.aborted) return cancel();
    signal.addEventListener('abort', cancel);
    connection.send(envelope, data, (error) => finish(error as Fault | null));
  });
}
