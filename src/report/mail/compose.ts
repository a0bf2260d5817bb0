import { quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { fillHandlebars } from '../../render/handlebars.js';
import { type Address, addressList, computed, oneAddress, oneLine } from './addresses.js';
import { chooseAttachments } from './attachments.js';
import { type BodyCall, escapeMarkdown, type RenderInline, writeBody } from './body.js';
import type { MailDefinition, ReportFile } from './definition.js';
import { type Message, newMessageId } from './message.js';

interface MessageExtras {
  /** The files that the report saves. They need not exist until the message is sent. */
  readonly files: readonly ReportFile[];
  /** By default, a new one. */
  readonly messageId?: string | undefined;
  readonly call?: BodyCall | undefined;
  /** For `inline`. Leave it out to check the rest of a message without rendering the report. */
  readonly render?: RenderInline | undefined;
}

/**
 * Writes a report's mail, or nothing if it has no rows and `whenEmpty` is `skip`. It touches no file, so all
 * that can be wrong with recipients and templates can show before any is written.
 */
export async function composeMessage<Context>(
  mail: MailDefinition<Context>,
  context: Context,
  values: { readonly rowCount?: number | undefined; readonly [name: string]: unknown },
  { files, messageId, call, render }: MessageExtras,
): Promise<Message | undefined> {
  const policy = values.rowCount === 0 ? (mail.whenEmpty ?? 'send') : 'send';
  // These are checked on a night with no rows too, so that a typo does not wait for the night that matters.
  const subject = oneLine(
    fillHandlebars(mail.subject ?? '{{name}}, {{date}}', values, { name: "the mail's subject", escape: String }),
  );
  const markdown = fillHandlebars(mail.body ?? '', values, { name: "the mail's body", escape: escapeMarkdown });
  const attached = chooseAttachments(mail, files, context, values);
  addressList('alert', mail.alert);
  if (policy === 'skip') return undefined;

  const from = oneAddress('from', computed('from', mail.from, context));
  const replyTo = computed('replyTo', mail.replyTo, context) ?? undefined;
  const to = addressList('to', mail.to, context);
  if (to.length === 0) throw new TallypressError('INVALID_VALUE', 'The mail has nobody in "to". Give it an address.');
  const head = {
    messageId: checkedId(messageId, from),
    from,
    to,
    cc: addressList('cc', mail.cc, context),
    bcc: addressList('bcc', mail.bcc, context),
    ...(replyTo !== undefined && { replyTo: oneAddress('replyTo', replyTo) }),
    subject,
  };
  if (policy === 'notice') return { ...head, ...(await writeBody(subject, undefined, call)), attachments: [] };
  // Spam filters distrust a mail with no words at all.
  const words = markdown.trim() || mail.inline ? markdown : escapeMarkdown(subject);
  return { ...head, ...(await writeBody(subject, words, call, mail.inline ? render : undefined)), ...attached };
}

function checkedId(given: string | undefined, from: Address): string {
  if (given === undefined) return newMessageId(from);
  const bare = given.replace(/^<(.*)>$/, '$1');
  if (/^[!-;=?A-~]+@[!-;=?A-~]+$/.test(bare)) return `<${bare}>`;
  throw new TallypressError('INVALID_VALUE', `A Message-ID looks like <id@example.com>, not ${quote(given)}.`);
}

/** What went wrong in a run. */
interface AlertSummary {
  readonly name: string;
  readonly date: string;
  readonly runId?: string | undefined;
  readonly problems: readonly {
    /** The burst's key, if the problem is one customer's. */
    readonly key?: string | undefined;
    readonly address?: string | undefined;
    /** Such as `failed`, `refused` or `uncertain`. */
    readonly status?: string | undefined;
    readonly reason: string;
  }[];
  /** A closing line, such as the command that finishes the run. */
  readonly remedy?: string | undefined;
}

const MOST_LISTED = 50;

/** The mail for the `alert` address, if there is one. It uses none of the report's templates, which may be what failed. */
export async function composeAlert<Context>(
  mail: MailDefinition<Context>,
  { name, date, runId, problems, remedy }: AlertSummary,
): Promise<Message | undefined> {
  const to = addressList('alert', mail.alert);
  if (!to[0]) return undefined;
  // A sender that depends on a customer cannot be known here.
  const from = typeof mail.from === 'function' ? to[0] : oneAddress('from', mail.from);
  const count = `${problems.length} ${problems.length === 1 ? 'problem' : 'problems'}`;
  const subject = oneLine(`Failed: ${name}, ${date} (${count})`);
  const plain = (text: string) => escapeMarkdown(oneLine(text));
  const lines = problems.slice(0, MOST_LISTED).map(({ key, address, status, reason }) => {
    const who = [...new Set([key, address, status])].filter(Boolean).join(', ');
    return `- ${who && `**${plain(who)}**: `}${plain(reason)}`;
  });
  const markdown = [
    `The run ${runId ? `${plain(runId)} ` : ''}of **${plain(name)}** on ${plain(date)} had ${count}.`,
    lines.join('\n'),
    problems.length > MOST_LISTED ? `The first ${MOST_LISTED} are listed.` : '',
    plain(remedy ?? ''),
  ].join('\n\n');
  const body = await writeBody(subject, markdown, { template: false });
  return { messageId: newMessageId(from), from, to, cc: [], bcc: [], subject, ...body, attachments: [] };
}
