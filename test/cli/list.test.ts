import { expect, test } from 'vitest';
import { tree } from '../plugins/tree.ts';
import { tallypress } from '../support/calls.ts';

const FILES = {
  'reports/a.ts': `import { Controller, Report } from 'tallypress';
    const options = { day: 'date', note: 'text?', size: { type: 'text', choices: ['s', 'l'], default: 's' } };
    export default new Report({
      name: 'daily', controller: new Controller({ stages: [], options }), options: { size: 'l' }, save: 'a.csv',
      schedule: { cron: '0 2 * * *', timeZone: 'Europe/Berlin' },
    });`,
  'reports/b.ts': `import { Report } from 'tallypress';
    export default new Report({ name: 'each', options: { top: 3 }, data: () => [], burst: { by: 'shop' }, save: '{{key}}.csv' });`,
};
const env = { SOURCE_DATE_EPOCH: String(Date.UTC(2026, 0, 5, 12) / 1000) };

test('list shows options and schedules, and a broken file hides no other report', async () => {
  const result = await tallypress(['list'], {
    cwd: tree({ ...FILES, 'reports/c.ts': 'throw new Error("oops")' }),
    env,
  });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/c\.ts.*oops/) });
  expect(result.stdout.split('\n')).toEqual([
    'daily  (reports/a.ts)',
    '  option    day: date (required)',
    '  option    note: text (optional)',
    '  option    size: "s" | "l" = "l"',
    '  schedule  0 2 * * * (Europe/Berlin), next 2026-01-06 02:00',
    '',
    'each  (reports/b.ts)',
    '  option    top = 3',
    '  burst     by shop',
    '',
  ]);
});

test('list --json is for programs', async () => {
  const { stdout } = await tallypress(['list', '--json'], { cwd: tree(FILES), env });
  expect(JSON.parse(stdout)).toMatchObject([
    { name: 'daily', schedule: { next: '2026-01-06T01:00:00.000Z' } },
    { name: 'each', options: [{ name: 'top', default: 3 }] },
  ]);
});
