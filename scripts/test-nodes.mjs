// Runs the tests on the later Node versions, which the npm package `node` ships. Arguments go to vitest:
//   npm run test:nodes -- test/preview
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const versions = (process.env.NODE_VERSIONS ?? '22 24').split(/[ ,]+/);
const passes = (command, args, options) =>
  spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options }).status === 0;

function testOn(version) {
  const folder = mkdtempSync(join(tmpdir(), 'tallypress-node-'));
  try {
    const install = ['install', '--prefix', folder, '--no-audit', '--no-fund', `node@${version}`];
    if (!passes('npm', install, { cwd: folder })) return false;
    const bin = join(folder, 'node_modules/node/bin');
    // First on the path too, for the tests that start `node` by name.
    const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
    const node = (...args) => passes(join(bin, 'node'), args, { env });
    return node('--version') && node('node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (!passes('npm', ['run', '--silent', 'pretest'])) process.exit(1);
const results = versions.map((version) => [version, testOn(version)]);
for (const [version, passed] of results) console.log(`Node ${version}: ${passed ? 'passed' : 'FAILED'}`);
process.exitCode = results.every(([, passed]) => passed) ? 0 : 1;
