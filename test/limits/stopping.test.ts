import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { root } from '../support/calls.ts';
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
