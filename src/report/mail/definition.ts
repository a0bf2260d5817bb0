import { type MailerRef, mailerShape } from '../../mailer-settings.js';
import { isPlainObject, shape } from '../../shape.js';
import type { Mailbox } from './addresses.js';

type Mailboxes = Mailbox | readonly Mailbox[];

/** An address, a list, or a function that gives either. Each string that a function returns is one address. */
type Recipients<Context> = Mailboxes | ((context: Context) => Mailboxes | null | undefined);

/** A file that the report saves. */
export interface ReportFile {
  /** Absolute. */
  readonly path: string;
  /** The name of its format, such as `pdf`. */
  readonly format: string;
}

/** `Context` is what its functions receive: the run's, with the `key` in a burst. */
export interface MailDefinition<Context> {
  from: Mailbox | ((context: Context) => Mailbox);
  to: Recipients<Context>;
  cc?: Recipients<Context>;
  bcc?: Recipients<Context>;
  replyTo?: Mailbox | ((context: Context) => Mailbox | null | undefined);
  /** Handlebars, with `name`, `date`, `rowCount` and `options`. By default, the name and the date. */
  subject?: string;
  /** Handlebars, then Markdown. Inserted values stay text. */
  body?: string;
  /** Shows the report itself below the body. */
  inline?: boolean;
  /** Which saved files to attach: all (the default), none, those of some formats, or those that a function picks. */
  attach?: boolean | string | readonly string[] | ((file: ReportFile, context: Context) => boolean);
  /** Sends the attachments in one archive. A string is its name, in Handlebars. */
  zip?: boolean | string;
  /** With no rows: send as usual (the default), send a notice with no attachment, or send nothing. */
  whenEmpty?: 'send' | 'notice' | 'skip';
  /** Who is told when a run fails, or a mail is not delivered. */
  alert?: Mailboxes;
  /** A name from the config file, a URL, settings or a nodemailer transport. By default, the default mailer. */
  mailer?: MailerRef;
}

const mailbox = {
  ...shape.either(shape.text, shape.object({ name: shape.anything, address: shape.text }, ['address'])),
  expected: 'an address',
  accepts: (value: unknown) => typeof value === 'string' || isPlainObject(value),
};
const mailboxes = shape.either(mailbox, shape.list(mailbox));
const recipients = shape.either(mailboxes, shape.function);

export const mailShape = shape.object(
  {
    from: shape.either(mailbox, shape.function),
    to: recipients,
    cc: recipients,
    bcc: recipients,
    replyTo: shape.either(mailbox, shape.function),
    subject: shape.text,
    body: shape.text,
    inline: shape.boolean,
    attach: shape.either(shape.boolean, shape.text, shape.list(shape.text), shape.function),
    zip: shape.either(shape.boolean, shape.text),
    whenEmpty: shape.oneOf('send', 'notice', 'skip'),
    alert: mailboxes,
    mailer: mailerShape,
  },
  ['from', 'to'],
);
