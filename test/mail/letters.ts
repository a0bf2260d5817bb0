import { onTestFinished } from 'vitest';
import { openMailer } from '../../src/report/mail/mailer.ts';
import { newMessageId } from '../../src/report/mail/message.ts';

export const NO_PROJECT = { config: {}, folder: process.cwd(), file: undefined };

export const person = (name) => ({ name: '', address: name.includes('@') ? name : `${name}@example.com` });

/** A message to these people at example.com. */
export function letter(to = ['ada'], changes = {}) {
  const from = person('reports');
  const words = { subject: 'Orders', text: 'Hello', html: '<p>Hello</p>' };
  return {
    messageId: newMessageId(from),
    from,
    to: to.map(person),
    cc: [],
    bcc: [],
    attachments: [],
    ...words,
    ...changes,
  };
}

export const attached = (path, name = 'a.csv') => ({ attachments: [{ path, name, mediaType: 'text/csv' }] });

/** A mailer that retries quickly, and is closed when the test ends. */
export function mailer(settings, project = NO_PROJECT) {
  const opened = openMailer(
    settings?.url || settings?.host || settings?.transport ? { retryDelay: 5, ...settings } : settings,
    project,
  );
  onTestFinished(() => opened.close());
  return opened;
}

export const statuses = (deliveries) => deliveries.flat().map(({ status }) => status);

/** `before` and `after` hooks that note their calls in `log`. */
export function journal() {
  const log = [];
  return {
    log,
    before: (addresses) => log.push(addresses.join()),
    after: (deliveries) => log.push(statuses(deliveries).join()),
  };
}
