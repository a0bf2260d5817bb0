import { execFile } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { root } from '../support/calls.ts';

/** Far more than linear work needs, and far less than quadratic work would. */
const CAP_MS = 100_000;

/**
 * Runs each case in turn in one process with a 256 MB heap, and gives what each returned or threw. A case is the text
 * of an expression that may use any export of the package.
 */
export async function inSmallHeap(cases, cwd) {
  const script = `
    import * as api from '${pathToFileURL(root('dist/index.js'))}';
    Object.assign(globalThis, api);
    const read = (text, options) => readTable({ text }, { onWarning() {}, ...options });
    const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));
    const outcomes = {};
    for (const [name, run] of [${Object.entries(cases).map(([name, code]) => `[${JSON.stringify(name)}, async () => (${code})]`)}]) {
      console.error(name);
      outcomes[name] = await run().then(
        (value) => ({ value: typeof value === 'object' ? 'an object' : value }),
        (error) => ({ ours: error instanceof TallypressError, ...error, message: error.message.slice(0, 500) }),
      );
    }
    console.log(JSON.stringify(outcomes));`;
  const args = ['--max-old-space-size=256', '--input-type=module', '-e', script];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, timeout: CAP_MS }).catch(
    ({ stderr, signal }) => Promise.reject(new Error(`It ended with ${signal} after these cases:\n${stderr}`)),
  );
  return JSON.parse(stdout);
}
