import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { createTransport } from 'nodemailer';
import { messageOf, TallypressError } from '../errors.js';
import { DraftFile } from '../render/draft-file.js';
import type { Format } from '../render/format.js';
import { now } from '../values/time.js';
import type { Message } from './message.js';
import type { MailResult } from './result.js';

export interface Attachment {
  readonly file: string;
  readonly format: Format;
}

/** Sends one message. It does not throw: the result says what became of each recipient. */
export type Mailer = (message: Message, attachments: readonly Attachment[]) => Promise<MailResult>;

type Outcome = Pick<MailResult, 'accepted' | 'refused' | 'file'>;
type Envelope = ReturnType<typeof envelope>;

export function openMailer(url: string | undefined): Mailer {
  const deliver =
    url?.startsWith('outbox:') && url.length > 7 ? outbox(url.slice(7)) : url && isSmtpUrl(url) ? smtp(url) : undefined;
  if (!deliver) {
    // The URL is not shown, since it may hold a password.
    const fault = url ? 'The mailer is no URL that can be used' : 'The report sends mail, but there is no mailer';
    const remedy =
      "Set SMTP_URL or the mail's `mailer` to smtp://user:password@host:587, or to outbox:FOLDER for .eml files.";
    throw new TallypressError('NO_MAILER', `${fault}. ${remedy}`);
  }
  return async (message, attachments) => {
    const mail = envelope(message, attachments);
    const everyone = [...message.to, ...message.cc, ...message.bcc].map(({ address }) => address);
    const outcome = await deliver(mail, everyone).catch((error: unknown) => failed(everyone, error));
    for (const { content } of mail.attachments) content.destroy();
    return {
      status: outcome.refused.length > 0 ? 'failed' : 'sent',
      subject: message.subject,
      messageId: mail.messageId,
      ...outcome,
    };
  };
}

function isSmtpUrl(url: string): boolean {
  return /^smtps?:\/\/[^/]/.test(url) && URL.canParse(url);
}

function envelope({ html, ...message }: Message, attachments: readonly Attachment[]) {
  return {
    ...message,
    html: html || undefined,
    date: now(),
    messageId: `<${randomUUID()}@${message.from.address.split('@').at(-1)}>`,
    disableFileAccess: true,
    disableUrlAccess: true,
    // Base64 keeps a text file's line ends as they are.
    attachments: attachments.map(({ file, format }) => ({
      filename: basename(file),
      contentType: format.mediaType,
      contentTransferEncoding: 'base64' as const,
      content: createReadStream(file).on('error', () => {}),
    })),
  };
}

interface Refusal {
  recipient?: string;
  response?: string;
}

const refusals = (errors: readonly Refusal[]) =>
  errors.map(({ recipient = '', response = 'refused' }) => ({ address: recipient, reason: response }));

function failed(everyone: readonly string[], error: unknown): Outcome {
  const { rejectedErrors } = error as { rejectedErrors?: Refusal[] };
  return {
    accepted: [],
    refused: rejectedErrors
      ? refusals(rejectedErrors)
      : everyone.map((address) => ({ address, reason: messageOf(error) })),
  };
}

function smtp(url: string): (mail: Envelope) => Promise<Outcome> {
  return async (mail) => {
    const transport = createTransport(url);
    try {
      // nodemailer resolves even when some recipients were refused.
      const { accepted, rejectedErrors = [] } = (await transport.sendMail(mail)) as {
        accepted: string[];
        rejectedErrors?: Refusal[];
      };
      return { accepted, refused: refusals(rejectedErrors) };
    } finally {
      transport.close();
    }
  };
}

function outbox(folder: string): (mail: Envelope, everyone: string[]) => Promise<Outcome> {
  return async (mail, everyone) => {
    const { message } = await createTransport({ streamTransport: true, newline: 'windows' }).sendMail(mail);
    const stamp = mail.date.toISOString().replace(/[-:]|\.\d+/g, '');
    const draft = new DraftFile(resolve(folder, `${stamp}-${mail.messageId.slice(1, 9)}.eml`));
    try {
      for await (const chunk of message as Readable) await draft.write(chunk as Buffer);
      await draft.finish();
      await draft.publish();
    } catch (error) {
      await draft.discard();
      throw error;
    }
    return { accepted: everyone, refused: [], file: draft.path };
  };
}
