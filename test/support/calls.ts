import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Controller, TallypressError } from 'tallypress';
import { expect } from 'vitest';

export const root = (path = '') => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The error that a call throws or rejects with, which must be one of ours. */
export async function failure(call) {
  let error;
  try {
    await (typeof call === 'function' ? call() : call);
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(TallypressError);
  return error;
}

/** An `onWarning` that keeps what it is told in `list`. */
export function warnings() {
  const list = [];
  return { list, codes: () => list.map(({ code }) => code), onWarning: (warning) => list.push(warning) };
}

/** Renders one hook. */
export const draw = (format, hook, call = {}) =>
  new Controller({ stages: ['body'] }).formatter('*', { body: hook }).render(format, call);

export const range = (count, make = (at) => at) => Array.from({ length: count }, (_, at) => make(at));

/** Runs Node on a script. It is asynchronous, so that a server in the test's own process can answer it. */
export async function node(args, { input = '', env, cwd } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, SMTP_URL: '', ...env } });
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => {}).end(input);
  const [status] = await once(child, 'close');
  return {
    status,
    bytes: Buffer.concat(out),
    stdout: Buffer.concat(out).toString(),
    stderr: Buffer.concat(err).toString(),
  };
}

export const tallypress = (args, options) => node([root('dist/cli/main.js'), ...args], options);
