import { existsSync } from 'node:fs';
import { access } from 'node:fs/promises';
import { createRequire, register } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { fileError, messageOf, TallypressError } from './errors.js';

const own = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** A user's file gets this very copy of Tallypress, so that its formats and templates are known here. */
const ENTRIES = {
  'tallypress/documents': own('../templates/documents/index.js'),
  'tallypress/format': own('../format.js'),
  tallypress: own('../index.js'),
};

const REDIRECT = `let urls;
export const initialize = (data) => { urls = new Map(data); };
export const resolve = (name, context, next) => next(urls.get(name) ?? name, context);`;

let redirected = false;

/** The main file of the Tallypress that Node itself would find from `file`. */
function copyNear(file: string): string | undefined {
  try {
    return createRequire(file).resolve('tallypress');
  } catch {
    return undefined;
  }
}

/**
 * jiti leaves JavaScript modules to Node, which knows nothing of its aliases. A resolve hook costs a thread,
 * so it is set only when Node would find another copy, or none.
 */
function redirectImports(file: string): void {
  if (redirected || !existsSync(ENTRIES.tallypress)) return;
  const near = copyNear(file);
  if (near === undefined ? !/\.m?js$/.test(file) : near === ENTRIES.tallypress) return;
  const data = Object.entries(ENTRIES).map(([name, path]) => [name, pathToFileURL(path).href]);
  register(`data:text/javascript,${encodeURIComponent(REDIRECT)}`, { data });
  redirected = true;
}

/** Whether CommonJS near `file` has loaded another copy: no hook reaches `require`. */
export function requiredAnotherCopy(file: string): boolean {
  const near = copyNear(file);
  if (near === undefined || near === ENTRIES.tallypress) return false;
  const { cache } = createRequire(file);
  return near in cache || resolve(near, '../format.js') in cache;
}

async function loader() {
  const { createJiti } = await import('jiti');
  // Through an alias alone, a `require` would have jiti evaluate these anew, with registries of their own.
  const built = (['tallypress', 'tallypress/format'] as const).filter((name) => existsSync(ENTRIES[name]));
  const modules = await Promise.all(built.map(async (name) => [name, await import(pathToFileURL(ENTRIES[name]).href)]));
  return createJiti(import.meta.url, { alias: ENTRIES, virtualModules: Object.fromEntries(modules) });
}

/** Loads a user's TypeScript, JavaScript or JSON file with no build step, and gives its default export. */
export async function loadDefault(file: string): Promise<unknown> {
  await access(file).catch((cause: unknown) => {
    throw fileError('read', file, cause);
  });
  const jiti = await loader();
  try {
    redirectImports(resolve(file));
    return await jiti.import(resolve(file), { default: true });
  } catch (cause) {
    const code = cause instanceof TallypressError ? cause.code : 'IMPORT_FAILED';
    throw new TallypressError(
      code,
      `Cannot load "${file}": ${messageOf(cause).replace(/\nRequire stack:[\s\S]*/, '')}`,
      { file, cause },
    );
  }
}

/** All that `tallypress` and `tallypress/format` export. */
export async function loadApi(): Promise<object> {
  const jiti = await loader();
  return {
    ...(await jiti.import<object>('tallypress/format')),
    ...(await jiti.import<object>('tallypress')),
  };
}

/** The file that the module `from` would get by importing `name`, if there is one. */
export async function resolveFrom(from: string, name: string): Promise<string | undefined> {
  const url = (await loader()).esmResolve(name, { parentURL: pathToFileURL(from), try: true });
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}
