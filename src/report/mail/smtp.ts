import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { messageOf } from '../../errors.js';
import { wireForm } from './addresses.js';
import { CANCELLED, type Carrier, type Fault, isBarred, type Outcome, outcomeOf } from './carrier.js';
import type { Encoded } from './mime.js';
import type { ResolvedMailer } from './resolve.js';

/** How long a cancelled send still waits for the answer to a message that has gone out. */
const GRACE = 3000;
const QUIT_TIMEOUT = 1000;

export function needsTls({ host = '', auth, requireTLS, allowPlainPassword }: ResolvedMailer): boolean {
  const loopback = /^(localhost|127(\.\d{1,3}){3}|::1)$/i.test(host);
  return Boolean(requireTLS || (auth && !loopback && !allowPlainPassword));
}

/**
 * A pool of nodemailer's bare connections. Its own pool sends a message again when a connection closes, and its
 * errors do not say whether the end of the data had gone out, so neither can keep a message from arriving twice.
 */
export class SmtpCarrier implements Carrier {
  readonly #idle: SMTPConnection[] = [];
  readonly #open = new Set<SMTPConnection>();

  constructor(private readonly settings: ResolvedMailer) {}

  async open(signal: AbortSignal): ReturnType<Carrier['open']> {
    let connection = this.#idle.pop();
    while (connection?.destroyed) connection = this.#idle.pop();
    try {
      const ready = connection ?? (await this.#connect(signal));
      return {
        send: (encoded, addresses, stop) => transmit(ready, encoded, addresses, stop),
        release: () => void this.#idle.push(ready),
      };
    } catch (error) {
      const fault = error as Fault;
      const { host, port } = this.settings;
      const trouble = isBarred(fault) ? 'barred' : this.#open.size > 0 ? 'crowded' : 'unreachable';
      const remedy =
        fault.command === 'STARTTLS' && trouble === 'barred' && !this.settings.requireTLS && needsTls(this.settings)
          ? ' A password is sent only over TLS, unless the mailer has allowPlainPassword.'
          : /certificate/i.test(messageOf(error))
            ? " To trust a private authority, give the mailer's tls.ca."
            : '';
      const reason = `Cannot use the mail server ${host}${port ? `:${port}` : ''}: ${messageOf(error)}.${remedy}`;
      return { trouble, reason };
    }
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
