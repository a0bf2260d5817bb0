import { createTransport, type SendMailOptions, type Transport, type Transporter } from 'nodemailer';
import { messageOf } from '../../errors.js';
import type { MailTransport } from '../../mailer-settings.js';
import { type Address, wireForm } from './addresses.js';
import {
  alike,
  CANCELLED,
  type Carrier,
  type Fault,
  GRACE,
  isBarred,
  type Line,
  type Outcome,
  outcomeOf,
} from './carrier.js';
import { withFields } from './mime.js';

/** nodemailer's own transports. Another may read the recipients from to, cc and bcc, and ignore the envelope. */
const OBEYS_ENVELOPE = /^(SMTP|SMTP \(pool\)|Sendmail|SESTransport|StreamTransport)$/;

interface Info {
  rejected?: (string | Address)[];
  rejectedErrors?: Fault[];
}

const mailbox = (each: string | Address = '') => wireForm(typeof each === 'string' ? each : each.address).toLowerCase();

/** Sends through a transport of the user's, which stays theirs to close. */
export function transportCarrier(given: MailTransport, timeout: number): Carrier {
  const transporter = ('sendMail' in given ? given : createTransport(given as Transport)) as Transporter;
  const inner = transporter.transporter as { name?: string; options?: { maxRequeues?: number } } | undefined;
  // A pool would send a message again when its connection closes.
  if (inner?.options?.maxRequeues !== undefined) inner.options.maxRequeues = 0;

  const send: Line['send'] = ({ message, date }, addresses, signal) =>
    withFields(message, date, async (fields) => {
      if (signal.aborted) return { deliveries: alike(addresses, 'deferred', CANCELLED) };
      const left = new Set(addresses.map(mailbox));
      const only = (list: readonly Address[]) => list.filter((each) => left.delete(mailbox(each)));
      const mail: SendMailOptions = {
        ...fields,
        ...(!OBEYS_ENVELOPE.test(inner?.name ?? '') && {
          to: only(message.to),
          cc: only(message.cc),
          bcc: only(message.bcc),
        }),
        envelope: { from: message.from.address, to: [...addresses] },
      };
      try {
        const info = (await bounded(transporter.sendMail(mail), timeout, signal)) as Info | undefined;
        return outcomeOf(addresses, refusals(info ?? {}), undefined, true);
      } catch (error) {
        return failed(addresses, error instanceof Error ? error : new Error(messageOf(error)));
      }
    });
  return { open: async () => ({ send, release() {} }), close: async () => {} };
}

function refusals({ rejected = [], rejectedErrors = [] }: Info): (address: string) => Fault | undefined {
  return (address) =>
    rejectedErrors.find(({ recipient }) => mailbox(recipient) === mailbox(address)) ??
    (rejected.some((each) => mailbox(each) === mailbox(address))
      ? { responseCode: 550, response: 'The transport refused the address.' }
      : undefined);
}

/** How far the message got cannot be seen from here, so it is uncertain unless the error shows otherwise. */
function failed(addresses: readonly string[], fault: Fault): Outcome {
  const { code = '', syscall, timeoutType = '' } = fault;
  const early =
    /^(EDNS|ETLS|EAUTH|ECONNREFUSED|ENOTFOUND|EAI_AGAIN)$/.test(code) ||
    /^(CONNECT|GREETING|UPGRADE)_TIMEOUT$/.test(timeoutType) ||
    /^(connect|spawn)/.test(syscall ?? '') ||
    /^(EHLO|HELO|LHLO)$/.test((fault as { command?: string }).command ?? '') ||
    /^Connection pool was closed/.test(fault.message ?? '') ||
    (code === 'EPROTOCOL' && /^Invalid greeting/.test(fault.message ?? '')) ||
    (code === 'ESOCKET' && /certificate/i.test(fault.message ?? ''));
  if (!early) return outcomeOf(addresses, refusals({ rejectedErrors: fault.rejectedErrors }), fault, true);
  const deliveries = alike(addresses, 'deferred', messageOf(fault));
  return { deliveries, trouble: isBarred(fault) ? 'barred' : 'unreachable' };
}

/** A transport cannot be stopped, only no longer waited for. */
async function bounded<Value>(work: Promise<Value>, timeout: number, signal: AbortSignal): Promise<Value> {
  const timers: NodeJS.Timeout[] = [];
  const settled = new AbortController();
  const limit = new Promise<never>((_, reject) => {
    const within = (time: number, reason: string) => timers.push(setTimeout(reject, time, new Error(reason)));
    within(timeout, 'Timeout');
    signal.addEventListener('abort', () => within(GRACE, CANCELLED), { signal: settled.signal });
  });
  try {
    return await Promise.race([work, limit]);
  } finally {
    timers.forEach(clearTimeout);
    settled.abort();
  }
}
