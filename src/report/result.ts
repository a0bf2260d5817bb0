import type { Delivery, Message } from './mail/message.js';

export interface SavedFile {
  /** Absolute. */
  readonly path: string;
  readonly format: string;
  /** In bytes. */
  readonly size: number;
}

export interface MailResult {
  /** `sent`: every recipient was accepted. `skipped`: the report was empty. `failed`: some or all were not. */
  readonly status: 'sent' | 'skipped' | 'failed';
  readonly subject: string;
  readonly accepted: readonly string[];
  readonly refused: readonly { address: string; reason: string }[];
  readonly messageId?: string;
  /** The `.eml` file, if the mailer is an outbox. */
  readonly file?: string;
}

/** What a run of a report did. */
export interface RunResult {
  /** False if any mail was not delivered. */
  readonly ok: boolean;
  readonly name: string;
  /** The day of the run, in the report's time zone. */
  readonly date: string;
  /** Undefined when the data is not tabular. */
  readonly rowCount: number | undefined;
  readonly files: readonly SavedFile[];
  readonly mails: readonly MailResult[];
}

export function mailResult(message: Message | undefined, deliveries: readonly Delivery[]): MailResult {
  if (!message) return { status: 'skipped', subject: '', accepted: [], refused: [] };
  const accepted = deliveries.filter(({ status }) => status === 'sent').map(({ address }) => address);
  const refused = deliveries.flatMap(({ address, status, reason = status }) =>
    status === 'sent' ? [] : { address, reason },
  );
  const { subject, messageId } = message;
  return {
    status: refused.length > 0 ? 'failed' : 'sent',
    subject,
    messageId,
    accepted,
    refused,
    file: deliveries[0]?.file,
  };
}
