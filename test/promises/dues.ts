import { join } from 'node:path';
import { Report } from 'tallypress';

/** The report whose run is stored in history-1. With `broken`, the key d cannot be drawn. */
export const dues = (folder, mailer, broken = false) =>
  new Report({
    name: 'dues',
    options: { quarter: 1 },
    data: () => [...'abcde'].map((who, at) => ({ who, amount: at + 0.5 })),
    render: { stylist: (row) => void (broken && row.who === 'd' && row.missing.style) },
    burst: { by: 'who', concurrency: 1 },
    save: join(folder, 'out/{{key}}-{{date}}.csv'),
    mail: {
      from: 'dues@example.com',
      to: ({ key }) => `${key}@example.com`,
      alert: 'ops@example.com',
      mailer: `${mailer}?retries=0`,
    },
  });
