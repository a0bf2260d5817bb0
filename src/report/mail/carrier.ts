import { messageOf } from '../../errors.js';
import type { Delivery } from './message.js';
import type { Encoded } from './mime.js';

/**
 * A fault of the server rather than of one message. `unreachable`: it takes no mail just now. `silent`: it hung or
 * hung up. `barred`: the login or the certificate failed, which waiting does not mend. `crowded`: it takes no further
 * connection, but the open ones work.
 */
export type Trouble = 'unreachable' | 'silent' | 'barred' | 'crowded';

export interface Outcome {
  readonly deliveries: Delivery[];
  readonly trouble?: Trouble | undefined;
}

/** A connection that is ready for one message. */
export interface Line {
  /** Does not throw. */
  send(encoded: Encoded, addresses: readonly string[], signal: AbortSignal): Promise<Outcome>;
  release(): void;
}

/** What carries messages: an SMTP server, an outbox or a nodemailer transport. */
export interface Carrier {
  open(signal: AbortSignal): Promise<Line | { trouble: Trouble; reason: string }>;
  close(): Promise<void>;
}

/** How long a cancelled send still waits for the answer to a message that has gone out. */
export const GRACE = 3000;

export const CANCELLED = 'Sending was cancelled.';

export function alike(addresses: readonly string[], status: Delivery['status'], reason?: string): Delivery[] {
  return addresses.map((address) => ({ address, status, ...(reason !== undefined && { reason }) }));
}

/** What nodemailer's errors say. */
export interface Fault {
  code?: string;
  command?: string;
  message?: string;
  response?: string;
  responseCode?: number;
  recipient?: string;
  rejectedErrors?: Fault[];
  syscall?: string;
  timeoutType?: string;
}

export function isBarred({ code, message = '', responseCode }: Fault): boolean {
  if (responseCode) return responseCode === 530 || (responseCode >= 500 && (code === 'EAUTH' || code === 'ETLS'));
  // A certificate's fault arrives as a socket error, with only its words to tell it by.
  return code === 'EAUTH' || (code !== 'EDNS' && /certificate|SSL routines/i.test(message));
}

/** What a fault in the course of a message means. `whole` says that all of the message may have gone out. */
function judge(fault: Fault, whole: boolean): Pick<Delivery, 'status'> & { reason: string; trouble?: Trouble } {
  const { code, command, response, responseCode = 0 } = fault;
  const reason = response ?? messageOf(fault);
  if (responseCode >= 400) {
    if (isBarred(fault)) return { status: 'deferred', reason, trouble: 'barred' };
    if (responseCode >= 500) return { status: 'refused', reason };
    // 452 may be about this message's size.
    const general = responseCode === 421 || (command === 'MAIL FROM' && responseCode !== 452);
    return { status: 'deferred', reason, ...(general && { trouble: 'unreachable' }) };
  }
  // nodemailer's own checks, of the addresses and of the server's SIZE.
  if ((code === 'EMESSAGE' && command === 'MAIL FROM') || (code === 'EENVELOPE' && command === 'API'))
    return {
      status: 'refused',
      reason: reason.replace(/^Message size .* (\d+)$/, 'The server takes at most $1 bytes.'),
    };
  return whole
    ? { status: 'uncertain', reason: `The message went out, but no answer came: ${reason}`, trouble: 'silent' }
    : { status: 'deferred', reason: `Cut off before the end of the message: ${reason}`, trouble: 'silent' };
}

/** A recipient that the server turned down keeps that answer, whatever then became of the message. */
export function outcomeOf(
  addresses: readonly string[],
  refusalOf: (address: string) => Fault | undefined,
  fault: Fault | undefined,
  whole: boolean,
): Outcome {
  const deliveries = addresses.map((address): Delivery => {
    // After a refused sender, the replies to pipelined recipients say only "bad sequence".
    const own = fault?.command === 'MAIL FROM' ? fault : (refusalOf(address) ?? fault);
    if (!own) return { address, status: 'sent' };
    const { status, reason } = judge(own, whole);
    return { address, status, reason };
  });
  return { deliveries, trouble: fault && judge(fault, whole).trouble };
}
