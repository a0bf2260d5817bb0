import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tree } from '../plugins/tree.ts';
import { root, tallypress } from '../support/calls.ts';
import { needs } from '../support/tools.ts';

const FILES = {
  'tallypress.config.ts': `export default { databases: { default: 'sqlite::memory:', unset: undefined } };`,
  'reports/a.ts': `import { Report } from 'tallypress'; export default new Report({ name: 'daily', data: () => [], save: 'a.csv' });`,
};

test('piped lines run in order, with the project in scope and tables cut to size', async () => {
  const input = `
    await db.execute('create table t (n integer); insert into t values (101), (102), (103)'), reports.daily.name
    const table = await db.query(
      'select n from t')
    table
    table.sum('m')
    .rows 5
    table.groupBy('n')
    db.stream('select wrong')`;
  const { status, stdout } = await tallypress(['console', '--rows', '2'], { cwd: tree(FILES), input });
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /'daily'.*101.*102[^3]*The first 2 of 3 rows.*UNKNOWN_COLUMN: There is no.*103.*\n3 rows\n\[RowStream\]/s,
  );
});

test('a terminal gets completion and a history that lasts', async (context) => {
  needs(context, 'script');
  const cwd = tree(FILES);
  const command = `stty cols 100; exec "${process.execPath}" "${root('dist/cli/main.js')}" console`;
  const child = spawn('script', ['-qec', command, '/dev/null'], { cwd, env: { ...process.env, TERM: 'xterm' } });
  onTestFinished(() => void child.kill());
  let screen = '';
  child.stdout.on('data', (chunk) => {
    screen += chunk;
  });
  const type = (keys, expected) => {
    child.stdin.write(keys);
    return vi.waitFor(() => expect(stripVTControlCharacters(screen)).toMatch(expected), 30_000);
  };
  await type('', /reports +daily.*tallypress> /s);
  await type('reports.da\t', /reports\.daily/);
  await type('.name\r', /'daily'/);
  await type("await db.query('select 6 * 7 as n')\r", /42.*1 row/s);
  await vi.waitFor(
    () => expect(readFileSync(join(cwd, '.tallypress/console-history'), 'utf8')).toContain('6 * 7'),
    30_000,
  );
  child.stdin.write('\x04');
  expect(await once(child, 'close')).toEqual([0, null]);
});
