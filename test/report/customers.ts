import { join } from 'node:path';
import { Report } from 'tallypress';
import { warnings } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { faultyServer } from './mail-server.ts';

export const csv = (who, ...amounts) => `who,amount\n${amounts.map((amount) => `${who},${amount}\n`).join('')}`;

/** A burst over three customers, whose rows a test may change between runs. */
export async function customers(changes = {}, mail = {}) {
  const [out, server, warned] = [folder(), await faultyServer(), warnings()];
  const source = { reads: 0, rows: [...'abca'].map((who, at) => ({ who, amount: at + 1 })) };
  const report = new Report({
    name: 'dues',
    data: () => {
      source.reads++;
      return source.rows;
    },
    burst: { by: 'who' },
    save: join(out, '{{key}}.csv'),
    mail: {
      from: 'reports@example.com',
      to: ({ key }) => `${key}@example.com`,
      mailer: { url: server.url, retries: 0 },
      ...mail,
    },
    ...changes,
  });
  const run = (settings = {}) => report.run({ onWarning: warned.onWarning, ...settings });
  return { out, server, source, warned, report, run };
}

export const statuses = ({ parts }) => Object.fromEntries(parts.map(({ key, status }) => [key ?? 'batch', status]));
