import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { TallypressError } from './errors.js';

/**
 * A package that loads on first use, without an `await`: drawing is immediate, and a render should
 * not pay for a library that it never calls.
 *
 * @example
 * const yaml = lazyPackage<{ stringify(value: unknown): string }>('yaml');
 * const textOf = (row: AnyRow) => yaml().stringify(row);
 */
export function lazyPackage<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => {
    loaded ??= load(name) as Module;
    return loaded;
  };
}

/** Beside Tallypress, and then in the project, where a global or npx copy has to find its optional packages. */
function* places(): Generator<string> {
  yield import.meta.url;
  const config = process.env.TALLYPRESS_CONFIG;
  if (config) yield resolve(config);
  yield resolve('package.json');
}

function load(name: string): unknown {
  let cause: unknown;
  for (const place of places()) {
    const require = createRequire(place);
    try {
      require.resolve(name);
    } catch (error) {
      cause ??= error;
      continue;
    }
    return require(name);
  }
  const message = `This needs the package "${name}". Install it with: npm install ${name}`;
  throw new TallypressError('MISSING_PACKAGE', message, { cause });
}
