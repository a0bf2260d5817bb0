import { createRequire } from 'node:module';
import { TallypressError } from './errors.js';

const require = createRequire(import.meta.url);

/**
 * A package that loads on first use, without an `await`: drawing is immediate, and a render should
 * not pay for a library that it never calls.
 */
export function lazyPackage<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => {
    loaded ??= load(name) as Module;
    return loaded;
  };
}

function load(name: string): unknown {
  try {
    require.resolve(name);
  } catch (cause) {
    const message = `This needs the package "${name}". Install it with: npm install ${name}`;
    throw new TallypressError('MISSING_PACKAGE', message, { cause });
  }
  return require(name);
}
