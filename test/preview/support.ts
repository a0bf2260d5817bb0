import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';

export const SALES = 'region,item,amount\nNorth,Bolt,1200.50\nSouth,Hinge,30.25\nNorth,Valve,4.00\n';

export const PATIENT = { timeout: 30_000 };

/** The real command, on a port of its own, in a new folder that holds `files`. */
export async function preview(files, args = [], env = {}) {
  const cwd = folder();
  /** Saves as editors do, under another name first. */
  const save = (name, content) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, '.draft'), content);
    renameSync(join(cwd, '.draft'), join(cwd, name));
  };
  for (const [name, content] of Object.entries({ 'package.json': '{}', ...files })) save(name, content);
  const child = spawn(process.execPath, [root('dist/cli/main.js'), 'preview', ...args, '--port', '0'], {
    cwd,
    env: { ...process.env, SMTP_URL: '', DATABASE_URL: '', ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(child, 'exit');
  const stop = () => child.kill() && exited;
  onTestFinished(stop);
  const [url] = /http\S+/.exec((await once(child.stdout, 'data'))[0]);
  const post = (question) =>
    fetch(`${url}render`, { method: 'POST', body: JSON.stringify({ tab: 'text', choices: {}, ...question }) });
  const ask = async (question) => {
    const response = await post(question);
    return response.status === 204 ? ask(question) : response.json();
  };
  const download = async (question) => Buffer.from(await (await post({ ...question, download: true })).arrayBuffer());
  return { url, cwd, save, stop, ask, download };
}
