import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { root, tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { needs } from '../support/tools.ts';
import { lineWidths, shown, stretches } from './screen.ts';

const CSV = 'city,note,n\n東京,one two three four five six seven eight,1\n한e\u0301,Ａｱ,22\n';

/** Runs the command in a window of a tmux server of its own, and gives what the window shows. */
async function inWindow(columns, environment) {
  const cwd = folder({ 'a.csv': CSV });
  const tmux = (...args) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', join(cwd, 'socket'), ...args], {
      cwd,
      encoding: 'utf8',
      env: { PATH: process.env.PATH, LANG: 'C.UTF-8' },
    });
  const command = `"${process.execPath}" "${root('dist/cli/main.js')}" render a.csv --border round`;
  tmux('new-session', '-d', '-x', String(columns), '-y', '20', `${environment} ${command}; sleep 60`);
  try {
    await vi.waitFor(() => expect(tmux('capture-pane', '-p')).toContain('╯'), { timeout: 50_000, interval: 200 });
    return { text: tmux('capture-pane', '-p').trimEnd(), coded: tmux('capture-pane', '-p', '-e') };
  } finally {
    tmux('kill-server');
  }
}

test('in a real terminal the table fills the window, and is bold unless NO_COLOR is set', async (context) => {
  needs(context, 'tmux');
  const [colored, plain] = await Promise.all([inWindow(36, ''), inWindow(36, 'NO_COLOR=1')]);
  // A line that tmux found wider than we did would have spilt onto the next.
  expect(lineWidths(colored.text)).toEqual([36]);
  expect(colored.coded).toContain('\x1b[1mcity');
  expect(plain.coded).not.toContain('\x1b');
  expect(plain.text).toBe(colored.text);
});

test('a pipe gets no colour unless --color asks, and a wrong --border is wrong usage', async () => {
  const run = (...flags) => tallypress(['render', '-', ...flags], { input: CSV });
  const [piped, forced, wrong] = await Promise.all([run('--border', 'ascii'), run('--color'), run('--border', 'x')]);
  expect(shown(piped.stdout)[0]).toMatch(/^\+-+\+/);
  expect(stretches(piped.stdout)).toEqual([]);
  expect(stretches(forced.stdout)[0]).toEqual(['city', '1']);
  expect(wrong).toMatchObject({ status: 2, stderr: expect.stringContaining('round') });
});
