import { setMaxListeners } from 'node:events';
import type { Project } from '../../config.js';
import { messageOf, TallypressError } from '../../errors.js';
import type { MailerRef } from '../../mailer-settings.js';
import { now } from '../../values/time.js';
import { alike, CANCELLED, type Carrier, type Outcome } from './carrier.js';
import { type Delivery, type Message, recipientsOf } from './message.js';
import { type Encoded, encode } from './mime.js';
import { backoff, Outage } from './outage.js';
import { outboxCarrier } from './outbox.js';
import { type ResolvedMailer, resolveMailer } from './resolve.js';
import { SmtpCarrier } from './smtp.js';
import { spacer, Throttle, waitUntil } from './throttle.js';
import { transportCarrier } from './transport.js';

interface SendSettings {
  /** Narrows the envelope to some of the message's recipients. The headers stay. */
  readonly recipients?: readonly string[] | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Awaited at the last moment before each attempt. If it rejects, nothing is sent, and `send` rejects likewise. */
  readonly before?: ((addresses: readonly string[]) => unknown) | undefined;
  /**
   * Awaited after each attempt, even one that ended ahead of `before`, as when there is no connection.
   * If it rejects, there is no further attempt, and `send` rejects likewise.
   */
  readonly after?: ((deliveries: readonly Delivery[]) => unknown) | undefined;
}

type Sending = SendSettings & { readonly message: Message; readonly date: Date; readonly signal: AbortSignal };

/** `final` marks an outcome that trying again would not change. */
type Attempt = Outcome & { readonly final?: boolean };

/** Connects when it first sends. With no `ref`, it is the config file's `default`, or else `SMTP_URL`. */
export function openMailer(ref: MailerRef | undefined, project: Project): Mailer {
  return new Mailer(resolveMailer(ref, project));
}

export class Mailer {
  readonly #settings: ResolvedMailer;
  readonly #carrier: Carrier;
  readonly #throttle: Throttle;
  readonly #outage: Outage;
  /** Waiting is done before connecting, since a server hangs up on an idle client. The second turn only undoes bunching. */
  readonly #turns: Record<'connect' | 'send', ReturnType<typeof spacer>>;
  readonly #sending = new Map<AbortController, Promise<unknown>>();
  #closed = false;

  constructor(settings: ResolvedMailer) {
    const { outbox, transport, connections, rate, timeout } = settings;
    this.#settings = settings;
    if (outbox !== undefined) this.#carrier = outboxCarrier(outbox);
    else this.#carrier = transport ? transportCarrier(transport, timeout) : new SmtpCarrier(settings);
    this.#throttle = new Throttle(connections);
    this.#turns = { connect: spacer(rate), send: spacer(rate) };
    this.#outage = new Outage(settings);
  }

  /** Gives what became of each recipient. It never throws for a delivery's sake. */
  async send(message: Message, settings: SendSettings = {}): Promise<Delivery[]> {
    const addresses = envelopeOf(message, settings.recipients);
    const stop = new AbortController();
    const cancel = () => stop.abort();
    if (this.#closed || settings.signal?.aborted) cancel();
    // A whole burst listens to one signal.
    if (settings.signal) setMaxListeners(0, settings.signal);
    settings.signal?.addEventListener('abort', cancel);
    const work = this.#retry({ ...settings, message, date: now(), signal: stop.signal }, addresses);
    this.#sending.set(stop, work);
    try {
      return await work;
    } finally {
      this.#sending.delete(stop);
      settings.signal?.removeEventListener('abort', cancel);
    }
  }

  /** Cancels what is still being sent, and closes the connections. */
  async close(): Promise<void> {
    this.#closed = true;
    for (const stop of this.#sending.keys()) stop.abort();
    await Promise.allSettled(this.#sending.values());
    await this.#carrier.close();
  }

  async #retry(sending: Sending, addresses: readonly string[]): Promise<Delivery[]> {
    const latest = new Map<string, Delivery>();
    let left = addresses;
    for (let failures = 1; left.length > 0; failures++) {
      const { deliveries, final } = await this.#inTurn(sending, left);
      for (const delivery of deliveries) latest.set(delivery.address, delivery);
      left = deliveries.filter(({ status }) => status === 'deferred').map(({ address }) => address);
      if (left.length === 0 || final || failures > this.#settings.retries || this.#outage.verdict) break;
      await waitUntil(performance.now() + backoff(this.#settings, failures), sending.signal);
      if (sending.signal.aborted) break;
    }
    return [...latest.values()];
  }

  /** The place is held until `after` is done, so a crash leaves no more messages uncertain than there are places. */
  async #inTurn(sending: Sending, addresses: readonly string[]): Promise<Attempt> {
    for (;;) {
      const entered = await this.#throttle.enter(sending.signal);
      try {
        const attempt = await this.#attempt(sending, addresses);
        if (!attempt) continue;
        const deliveries = attempt.deliveries.map((each) =>
          each.reason ? { ...each, reason: this.#withoutPassword(each.reason) } : each,
        );
        await sending.after?.(deliveries);
        return { ...attempt, deliveries };
      } finally {
        if (entered) this.#throttle.leave();
      }
    }
  }

  /** Gives nothing if the message should queue again, for one of the connections that are open. */
  async #attempt(sending: Sending, addresses: readonly string[]): Promise<Attempt | undefined> {
    const { message, date, signal } = sending;
    const [outage, { maxSize }] = [this.#outage, this.#settings];
    const end = (status: Delivery['status'], reason: string) => ({
      deliveries: alike(addresses, status, reason),
      final: true,
    });
    while (!signal.aborted && !outage.verdict && performance.now() < outage.until)
      await waitUntil(Math.min(outage.until, performance.now() + 250), signal);
    if (signal.aborted) return end('deferred', CANCELLED);
    const { verdict } = outage;
    if (verdict) return end('deferred', `Not tried, since other mail has just failed. ${verdict}`);

    let encoded: Encoded;
    try {
      encoded = await encode(message, date);
    } catch (error) {
      return end('deferred', messageOf(error));
    }
    try {
      if (encoded.size > maxSize) {
        const sizes = `${encoded.size} bytes when encoded, and the mailer's maxSize is ${maxSize}`;
        return end('refused', `The message has ${sizes}. Zip the attachments, attach fewer, or raise the limit.`);
      }
      await this.#turns.connect(signal);
      const started = performance.now();
      const outcome = await this.#transmit(sending, encoded, addresses);
      const { trouble, deliveries } = outcome;
      if (signal.aborted) return { deliveries, final: true };
      if (trouble === 'crowded' && this.#throttle.narrow()) return undefined;
      if (trouble === 'unreachable') this.#throttle.widen();
      const uncertain = deliveries.some(({ status }) => status === 'uncertain');
      const reason = uncertain
        ? 'The server does not answer.'
        : deliveries.find(({ status }) => status === 'deferred')?.reason;
      if (trouble) outage.failed(trouble, reason ?? '', message.messageId, started);
      else outage.answered();
      return { deliveries, final: trouble === 'barred' };
    } finally {
      encoded.close();
    }
  }

  async #transmit({ signal, before }: Sending, encoded: Encoded, addresses: readonly string[]): Promise<Outcome> {
    const cancelled = { deliveries: alike(addresses, 'deferred', CANCELLED) };
    if (signal.aborted) return cancelled;
    const line = await this.#carrier.open(signal);
    if ('trouble' in line)
      return signal.aborted
        ? cancelled
        : { deliveries: alike(addresses, 'deferred', line.reason), trouble: line.trouble };
    try {
      await this.#turns.send(signal);
      if (signal.aborted) return cancelled;
      await before?.(addresses);
      return await line.send(encoded, addresses, signal);
    } finally {
      line.release();
    }
  }

  /** A server may quote the login that it turns down. */
  #withoutPassword(reason: string): string {
    const { user, pass } = this.#settings.auth ?? {};
    if (!pass) return reason;
    const encoded = [`\0${user}\0${pass}`, pass].map((text) => Buffer.from(text).toString('base64'));
    return [...encoded, pass].reduce((text, secret) => text.replaceAll(secret, '***'), reason);
  }
}

function envelopeOf(message: Message, narrowed: readonly string[] | undefined): string[] {
  const everyone = recipientsOf(message);
  const stranger = narrowed?.find((address) => !everyone.includes(address));
  if (stranger === undefined) return everyone.filter((address) => narrowed?.includes(address) ?? true);
  throw new TallypressError('INVALID_VALUE', `${stranger} is not a recipient of "${message.subject}".`);
}
