import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { failureOf, fileError, TallypressError } from './errors.js';
import { loadApi, loadDefault, requiredAnotherCopy, resolveFrom } from './load.js';

const SCRIPT = /^[^._].*(?<!\.(?:d|test|spec))\.[cm]?[jt]s$/;

const applied = new Set<string>();

/** Loads plugins in order. Each registers what it adds on import, or in a default function that is given the API. */
export async function loadPlugins(names: readonly string[], configFile: string): Promise<void> {
  for (const name of names) {
    for (const file of await filesOf(name, configFile)) {
      if (applied.has(file)) continue;
      await apply(name, file);
      applied.add(file);
    }
  }
}

async function apply(name: string, file: string): Promise<void> {
  const strayed = requiredAnotherCopy(file);
  const plugin = await loadDefault(file);
  if (typeof plugin === 'function') {
    const api = await loadApi();
    try {
      await plugin(api);
    } catch (thrown) {
      const { code, message } = failureOf('Its function', thrown);
      throw new TallypressError(code, `In the plugin "${name}": ${message}`, { file, cause: thrown });
    }
  } else if (!strayed && requiredAnotherCopy(file)) {
    const message = `The plugin "${name}" requires another copy of Tallypress than the one that is running. Have it export a function, which is given the API.`;
    throw new TallypressError('IMPORT_FAILED', message, { file });
  }
}

async function filesOf(name: string, configFile: string): Promise<string[]> {
  const path = resolve(dirname(configFile), name);
  const isPath = /^\.\.?([\\/]|$)/.test(name) || isAbsolute(name);
  try {
    const isFolder = isPath && statSync(path, { throwIfNoEntry: false })?.isDirectory();
    if (isFolder && !existsSync(join(path, 'package.json')))
      return readdirSync(path)
        .filter((file) => SCRIPT.test(file))
        .sort()
        .map((file) => realpathSync(join(path, file)));
    const file = (isFolder && (await exportOf(path))) || (await resolveFrom(configFile, isPath ? path : name));
    if (file) return [realpathSync(file)];
  } catch (cause) {
    throw fileError('read', path, cause);
  }
  const missing = `The plugin "${name}" in ${configFile} was not found.`;
  if (isPath)
    throw new TallypressError('FILE_NOT_FOUND', `${missing} Its path counts from that folder.`, { file: path });
  const remedy = existsSync(path) ? `For the file or folder, write "./${name}".` : 'Install it in the project.';
  throw new TallypressError('MISSING_PACKAGE', `${missing} ${remedy}`, { file: configFile });
}

/** A package's `exports` apply only when it is imported by name, as it may be from within. */
async function exportOf(folder: string): Promise<string | undefined> {
  const manifest = join(folder, 'package.json');
  const { name, exports } = JSON.parse(readFileSync(manifest, 'utf8')) as { name?: string; exports?: unknown };
  return name && exports ? resolveFrom(manifest, name) : undefined;
}
