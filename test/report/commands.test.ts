import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { node, root, tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { needs } from '../support/tools.ts';
import { faultyServer } from './mail-server.ts';

const report = (name) => `new Report({
  name: '${name}',
  data: () => [{ who: 'a' }, { who: 'b' }],
  burst: { by: 'who' },
  save: 'out/{{key}}.csv',
  mail: { from: 'reports@example.com', to: ({ key }) => key + '@example.com' },
})`;
const script = (value) => `import { Report } from 'tallypress';\nexport default ${value};`;

async function project(files) {
  const [cwd, server] = [folder(), await faultyServer()];
  mkdirSync(join(cwd, 'reports'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const env = { SMTP_URL: server.url, TALLYPRESS_HISTORY: '' };
  return { cwd, server, cli: (...args) => tallypress(args, { cwd, env }) };
}

test('a report is found by name beside a helper and a broken file; its runs are listed, shown and pruned', async () => {
  const { cli, server, cwd } = await project({
    'reports/one.ts': script(report('dues')),
    'reports/helper.ts': 'export const a = 1;',
    'reports/broken.ts': 'export default {',
  });
  expect((await cli('run', 'deus')).stderr).toMatch(/Did you mean "dues"\?.*broken\.ts/s);
  expect((await cli('run', 'dues', '--run-id', 'good')).stderr).toMatch(/^\S+Z dues: 2\/2 .: done, 1 file, mailed/m);
  server.dropped.add('b@example.com');
  const { status, stdout, stderr } = await cli('run', 'dues', '--run-id', 'cut', '--log', 'json');
  const types = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).type);
  expect([status, JSON.parse(stdout).ok, types.filter((type) => type !== 'warning')]).toEqual([
    1,
    false,
    ['start', 'plan', 'part', 'part', 'end', 'error'],
  ]);

  expect((await cli('history')).stdout).toMatch(/cut .* uncertain .*good .* done .*run cut: b, b@example.com/s);
  expect((await cli('history', 'dues', 'cut')).stdout).toMatch(/sent +a@example.com.*uncertain +b@example.com/s);
  expect((await cli('history', '--prune', '1d')).stdout).toBe('Removed 0 runs.\n');
  expect((await cli('history', '--prune', '0')).stdout).toMatch(/Removed 1 run.*Kept 1/s);
  expect(JSON.parse((await cli('history', '--json')).stdout)).toMatchObject([{ runId: 'cut', sent: 1, left: 1 }]);
  expect(existsSync(join(cwd, '.tallypress/history'))).toBe(true);
});

test('the config names the reports and the history, and two reports cannot share a name', async () => {
  const { cli, cwd } = await project({
    'tallypress.config.ts': script(`{ history: 'log', reports: ['other.ts', 'reports', ${report('inline')}] }`),
    'other.ts': script(report('other')),
    'list.mjs': `import { findReport, listReports } from ${JSON.stringify(root('dist/index.js'))};
      console.log((await listReports()).map(({ name }) => name).join(), (await findReport('other')).name);`,
  });
  expect((await node(['list.mjs'], { cwd })).stdout).toBe('inline,other other\n');
  expect((await cli('run', 'inline', '--dry-run')).stdout).toMatch(/dry run, in log\/dry-run/);
  expect(existsSync(join(cwd, 'out'))).toBe(false);
  writeFileSync(join(cwd, 'reports/twin.ts'), script(report('other')));
  expect((await cli('run', 'other')).stderr).toContain('Two reports are named "other"');
});

test('a terminal gets a bar in place of log lines', async (context) => {
  needs(context, 'script');
  const { cwd } = await project({ 'reports/one.ts': script(report('dues')) });
  const command = `stty cols 80; '${process.execPath}' '${root('dist/cli/main.js')}' run dues --dry-run`;
  const env = { ...process.env, TERM: 'xterm', TALLYPRESS_HISTORY: '' };
  const shown = String(spawnSync('script', ['-qc', command, '/dev/null'], { cwd, env }).stdout);
  expect(shown).toMatch(/░{24} 0\/2.*█{24} 2\/2.*dues, /s);
  expect(shown).not.toContain('parts to do');
});
