// The built package's declarations, as TypeScript's own checker sees them.
import { join } from 'node:path';
import { API, SymbolFlags } from 'typescript/sync';
import { root } from './calls.ts';

const ENTRIES = {
  tallypress: 'index',
  'tallypress/documents': 'templates/documents/index',
  'tallypress/format': 'format',
};

/** Calls `use` with the checker and every export. `dist` is the folder of the declarations. */
export function withPublished(use, dist = root('dist')) {
  const api = new API({ cwd: root() });
  try {
    const file = (entry) => join(dist, `${ENTRIES[entry]}.d.ts`);
    const options = { strict: true, skipLibCheck: true, types: ['node'], typeRoots: [root('node_modules/@types')] };
    const { checker } = api.createProgram(Object.keys(ENTRIES).map(file), options).getProject();
    const exported = Object.keys(ENTRIES).flatMap((entry) =>
      checker.getExportsOfModule(checker.getSymbolOfSourceFile(file(entry))).map((alias) => {
        const symbol = checker.getAliasedSymbol(alias);
        const specifier = alias.declarations[0].resolve();
        const isType =
          specifier.isTypeOnly || specifier.parent.parent.isTypeOnly || !(symbol.flags & SymbolFlags.Value);
        return { entry, name: alias.name, symbol, isType };
      }),
    );
    return use({ checker, exported });
  } finally {
    api.close();
  }
}
