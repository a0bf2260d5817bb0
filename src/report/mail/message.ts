import { randomUUID } from 'node:crypto';
import { type Address, wireForm } from './addresses.js';

export interface Attachment {
  /** Absolute. It is read when the message is sent. */
  readonly path: string;
  readonly name: string;
  readonly mediaType: string;
}

/** A mail as plain data, which survives `JSON.stringify`. */
export interface Message {
  /** With its angle brackets. */
  readonly messageId: string;
  readonly from: Address;
  readonly to: readonly Address[];
  readonly cc: readonly Address[];
  readonly bcc: readonly Address[];
  readonly replyTo?: Address;
  readonly subject: string;
  readonly text: string;
  readonly html: string;
  readonly attachments: readonly Attachment[];
  /** The name of one archive that the attachments travel in. */
  readonly zip?: string;
}

/** What became of a message for one recipient. */
export interface Delivery {
  readonly address: string;
  /**
   * `refused` is permanent. `deferred` is surely not delivered, and worth another try.
   * `uncertain`: the whole message went out, and no answer came.
   */
  readonly status: 'sent' | 'refused' | 'deferred' | 'uncertain';
  readonly reason?: string;
  /** The `.eml` file, if the mailer is an outbox. */
  readonly file?: string;
}

export function newMessageId(from: Address): string {
  return `<${randomUUID()}@${wireForm(`id@${from.address.split('@').at(-1)}`).slice(3)}>`;
}

/** Everyone in to, cc and bcc, once each. */
export function recipientsOf({ to, cc, bcc }: Pick<Message, 'to' | 'cc' | 'bcc'>): string[] {
  const byMailbox = new Map<string, string>();
  for (const { address } of [...to, ...cc, ...bcc]) {
    const mailbox = wireForm(address).toLowerCase();
    if (!byMailbox.has(mailbox)) byMailbox.set(mailbox, address);
  }
  return [...byMailbox.values()];
}
