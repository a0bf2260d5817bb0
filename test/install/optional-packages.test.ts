import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tree } from '../plugins/tree.ts';
import { node, root } from '../support/calls.ts';

function link(folder, names) {
  mkdirSync(join(folder, 'node_modules'));
  for (const name of names) symlinkSync(root(`node_modules/${name}`), join(folder, 'node_modules', name));
}

test("a copy from elsewhere, such as a global one, uses the project's optional packages", async () => {
  const copy = tree({});
  for (const name of ['package.json', 'dist']) cpSync(root(name), join(copy, name), { recursive: true });
  const others = readdirSync(root('node_modules')).filter((name) => name !== 'libsql');
  link(copy, others);
  const project = tree({ 'tallypress.config.mjs': 'export default {};', 'reports/.keep': '' });
  const args = [join(copy, 'dist/cli/main.js'), 'render', '--sql', 'select 6 * 7 as answer', '--db', 'sqlite::memory:'];
  const query = (cwd, env = {}) => node(args, { cwd, env: { NODE_PATH: '', ...env } });

  expect((await query(project)).stderr).toContain('npm install libsql');
  link(project, ['libsql']);
  expect((await query(join(project, 'reports'))).stdout).toContain('42');
  expect((await query(copy, { TALLYPRESS_CONFIG: join(project, 'tallypress.config.mjs') })).stdout).toContain('42');
});
