import type { WarningHandler } from '../warnings.js';
import type { MailDefinition, RunContext } from './definition.js';
import { type Attachment, type Mailer, openMailer } from './mailer.js';
import { composeMessage } from './message.js';
import type { MailResult } from './result.js';

/** A report's mail, in three steps, so that all that can be wrong with it shows before any file is written. */
export class ReportMail {
  readonly #mailer: Mailer;

  constructor(
    private readonly definition: MailDefinition<never>,
    mailer: string | undefined,
    private readonly warn: WarningHandler,
  ) {
    this.#mailer = openMailer(mailer ?? definition.mailer ?? process.env.SMTP_URL);
  }

  /** Writes the message, and gives the function that sends it. */
  async compose(
    context: RunContext<never>,
    values: { rowCount: number | undefined },
    call: Parameters<typeof composeMessage>[3]['call'],
  ): Promise<(files: readonly Attachment[]) => Promise<MailResult>> {
    const policy = values.rowCount === 0 ? (this.definition.whenEmpty ?? 'send') : 'send';
    const message = await composeMessage(this.definition, context, values, { notice: policy === 'notice', call });
    return async (files) => {
      if (policy === 'skip') return { status: 'skipped', subject: message.subject, accepted: [], refused: [] };
      const result = await this.#mailer(message, policy === 'notice' ? [] : files);
      for (const { address, reason } of result.refused) {
        this.warn({
          code: 'MAIL_NOT_DELIVERED',
          message: `"${result.subject}" was not delivered to ${address}: ${reason}`,
        });
      }
      return result;
    };
  }
}
