// npm run bench [-- NAME...] [-- --rounds=N]. docs/performance.md explains the method.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { here } from './measure.mjs';

if (!existsSync(here('node_modules')))
  spawnSync('npm ci --no-audit --no-fund', { cwd: here('.'), stdio: 'inherit', shell: true });
if (spawnSync('pdftotext', ['-v']).error)
  throw new Error('PDFs are read back with pdftotext. Install Poppler (poppler-utils).');
const { CONTESTS, runContests } = await import('./contests.mjs');
const { PROMISES } = await import('./promises.mjs');

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' } },
});
const known = Object.keys({ ...CONTESTS, ...PROMISES });
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". They are: ${known.join(', ')}.`);
const chosen = positionals.length > 0 ? positionals : known;

const manifest = (folder) => JSON.parse(readFileSync(here(`${folder}/package.json`), 'utf8'));
const peers = Object.keys(manifest('.').dependencies).map(
  (name) => `${name} ${manifest(`node_modules/${name}`).version}`,
);
console.log(
  `Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB`,
);
console.log(peers.join(', '));

// Start-up comes first: once this process has read large outputs, starting any other takes it longer.
const first = chosen.filter((name) => name === 'start-up');
for (const name of first) await PROMISES[name]();
const contests = chosen.filter((name) => name in CONTESTS);
if (contests.length > 0) await runContests(contests, Number(values.rounds));
for (const name of chosen) if (!first.includes(name)) await PROMISES[name]?.();
