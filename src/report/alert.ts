import { messageOf } from '../errors.js';
import type { WarningHandler } from '../warnings.js';
import type { Definition } from './definition.js';
import { type Journal, record } from './history/journal.js';
import { readRun } from './history/state.js';
import type { Mailer } from './mail/mailer.js';
import { digestOf } from './safe-name.js';

interface Alert {
  readonly runId: string;
  readonly date: string;
  readonly problems: readonly string[];
  /** Undefined if the run never got as far as its journal. */
  readonly journal: Journal | undefined;
  /** A mailer of its own: the run's may have given up on the server. */
  openMailer(): Promise<Mailer | undefined>;
  readonly warn: WarningHandler;
}

/**
 * Tells the `alert` address, unless an earlier attempt has told it the same. It never rejects, and gives
 * false if there was something to tell and nobody got it.
 */
export async function sendAlert({ name, mail }: Definition, alert: Alert): Promise<boolean> {
  const { runId, date, problems, journal, warn } = alert;
  if (mail?.alert === undefined || problems.length === 0) return true;
  const digest = digestOf([...problems].sort().join('\n'), 16);
  // The journal may be what failed, and that is no reason to keep quiet.
  const note = (status: 'sending' | 'sent' | 'failed') =>
    journal && record(journal, { type: 'alert', digest, status }).catch(() => {});
  if (journal && (await readRun(journal).catch(() => undefined))?.alerts.has(digest)) return true;
  let mailer: Mailer | undefined;
  try {
    const remedy = journal && `Running it again with the run id ${runId} does only what is left.`;
    const summary = { name, date, runId, problems: problems.map((reason) => ({ reason })), remedy };
    const message = await (await import('./mail/compose.js')).composeAlert(mail, summary);
    mailer = await alert.openMailer();
    if (!message || !mailer) return true;
    const deliveries = await mailer.send(message, { before: () => note('sending') });
    const told = deliveries.some(({ status }) => status === 'sent');
    await note(told ? 'sent' : 'failed');
    for (const { address, status, reason } of deliveries)
      if (status !== 'sent')
        warn({ code: 'ALERT_NOT_DELIVERED', message: `The alert did not reach ${address}: ${reason}` });
    return told;
  } catch (error) {
    warn({ code: 'ALERT_NOT_DELIVERED', message: `The alert could not be sent: ${messageOf(error)}` });
    return false;
  } finally {
    await mailer?.close();
  }
}
