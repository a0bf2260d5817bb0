// tallypress run examples/call-in/report.ts [--option start=2026-01-12]
import { Report } from 'tallypress';
import { CallIn } from './call-in.ts';

export default new Report({
  name: 'call-in',
  controller: CallIn,
  options: { start: '2026-01-05' },
  render: { column: { titles: 'label' } },
  save: ['txt', 'html', 'csv', 'pdf', 'xlsx'].map((extension) => `out/call-in-{{options.start}}.${extension}`),
  mail: {
    from: 'Reports <reports@example.com>',
    to: 'payroll@example.com',
    subject: 'Call-in sheet from {{options.start}}',
    body: 'The hours of **{{rowCount}}** employees are attached.',
    whenEmpty: 'notice',
    // Without this line, the mail goes through the server in SMTP_URL.
    mailer: 'outbox:out/outbox',
  },
});
