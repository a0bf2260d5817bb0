import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { root, tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';

const EXTENSIONS = { text: 'txt', markdown: 'md', latex: 'tex' };
const FORMATS = ['csv', 'json', 'text', 'html', 'markdown', 'org', 'latex', 'pdf', 'xlsx'];
const ROWS = `a,b\n${'some text,1.5\n'.repeat(300_000)}`;
const report = (count) => `import { Report } from 'tallypress';
export default new Report({ name: 'long', data: () => Array(${count}).fill({ a: 'some text' }), save: 'out/long.pdf' });`;

/** The temporary folder is the working one, so that one listing shows all that is left. */
function start(args, files) {
  const cwd = folder(files);
  const child = spawn(process.execPath, [root('dist/cli/main.js'), ...args], {
    cwd,
    env: { ...process.env, TMPDIR: cwd },
  });
  child.stdin.on('error', () => {});
  const drafts = () => readdirSync(cwd, { recursive: true }).filter((name) => name.endsWith('.tmp'));
  return { cwd, child, drafts, errors: child.stderr.toArray(), ended: once(child, 'close') };
}

const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

test.for(FORMATS)('%s from standard input: a closed pipe is quiet, and Ctrl-C leaves no file', async (format) => {
  const [piped, saved] = [
    start(['render', '-', '--format', format]),
    start(['render', '-', '-o', `out.${EXTENSIONS[format] ?? format}`]),
  ];
  piped.child.stdout.destroy();
  piped.child.stdin.end(ROWS.slice(0, 1404));
  saved.child.stdin.end(ROWS);
  await until(() => expect(saved.drafts()).toHaveLength(1));
  saved.child.kill('SIGINT');
  expect([(await saved.ended)[0], readdirSync(saved.cwd)]).toEqual([130, []]);
  expect([(await piped.ended)[0], String(await piped.errors), readdirSync(piped.cwd)]).toEqual([0, '', []]);
});

test('Ctrl-C leaves no file while standard input is still open', async () => {
  const { child, cwd, ended } = start(['render', '-', '-o', 'out.pdf']);
  await new Promise((written) => child.stdin.write(ROWS, written));
  child.kill('SIGINT');
  expect([(await ended)[0], readdirSync(cwd)]).toEqual([130, []]);
});

test('Ctrl-C leaves no part of a file after run', async () => {
  const { child, cwd, drafts, ended } = start(['run', 'report.mjs'], { 'report.mjs': report(300_000) });
  await until(() => expect(drafts().join()).toContain('out'));
  child.kill('SIGINT');
  expect([(await ended)[0], drafts(), readdirSync(`${cwd}/out`)]).toEqual([130, [], []]);
});

test('run finishes its work in silence when nobody reads its output', async () => {
  const { child, cwd, ended, errors } = start(['run', 'report.mjs'], { 'report.mjs': report(1) });
  child.stdout.destroy();
  expect([(await ended)[0], readdirSync(`${cwd}/out`)]).toEqual([0, ['long.pdf']]);
  expect(String(await errors)).not.toMatch(/error|EPIPE/i);
});

test("a later run clears a killed process's draft, and never a live one's or another machine's", async () => {
  const waiting = `import { RowStream, save } from '${pathToFileURL(root('dist/index.js'))}';
    await save(RowStream.from((async function* () {
      for (let n = 0; n < 50_000; n++) yield { n };
      for await (const _ of process.stdin);
    })()), 'out/' + process.argv[1]);`;
  const cwd = folder({ 'short.mjs': report(1) });
  const [killed, live] = ['killed.csv', 'live.csv'].map((name) => {
    const child = spawn(process.execPath, ['--input-type=module', '-e', waiting, name], { cwd });
    onTestFinished(() => void child.kill('SIGKILL'));
    return child;
  });
  const listing = () => readdirSync(join(cwd, 'out')).sort();
  await vi.waitFor(() => expect(listing()).toHaveLength(2), 30_000);
  const draftOf = ({ pid }) => listing().find((name) => name.includes(`-${pid}-`));
  const kept = [draftOf(live), draftOf(killed).replace(/-\w+/, '-0123456789ab')];
  writeFileSync(join(cwd, 'out', kept[1]), '');
  killed.kill('SIGKILL');
  await once(killed, 'close');
  expect((await tallypress(['run', 'short.mjs'], { cwd })).status).toBe(0);
  expect(listing()).toEqual([...kept, 'long.pdf'].sort());
  live.stdin.end();
  await once(live, 'close');
  expect(listing()).toEqual([kept[1], 'live.csv', 'long.pdf']);
});
