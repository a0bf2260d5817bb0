import { access } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileError, messageOf, TallypressError } from './errors.js';

const own = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Loads a user's TypeScript, JavaScript or JSON file with no build step, and gives its default export. */
export async function loadDefault(file: string): Promise<unknown> {
  await access(file).catch((cause: unknown) => {
    throw fileError('read', file, cause);
  });
  const { createJiti } = await import('jiti');
  // The file gets this very copy of Tallypress, so that its formats and templates are known here.
  const alias = {
    'tallypress/documents': own('../templates/documents/index.js'),
    'tallypress/format': own('../format.js'),
    tallypress: own('../index.js'),
  };
  try {
    return await createJiti(import.meta.url, { alias }).import(resolve(file), { default: true });
  } catch (cause) {
    const code = cause instanceof TallypressError ? cause.code : 'IMPORT_FAILED';
    throw new TallypressError(
      code,
      `Cannot load "${file}": ${messageOf(cause).replace(/\nRequire stack:[\s\S]*/, '')}`,
      { file, cause },
    );
  }
}
