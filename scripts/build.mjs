// Builds dist/: type declarations by tsc, code by rolldown, and the files that the code reads at run time.
// The code is bundled because Node takes longer to load a few hundred small modules than to render a small report.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, rmSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const inProject = (file) => relative(path(''), file).replaceAll('\\', '/');

rmSync(path('dist'), { recursive: true, force: true });
const tsc = spawnSync(process.execPath, [path('node_modules/typescript/bin/tsc'), '--emitDeclarationOnly'], {
  cwd: path(''),
  stdio: 'inherit',
});
if (tsc.status !== 0) process.exit(tsc.status ?? 1);

/** Gives `import.meta.url` the value that it would have with no bundling, so that paths relative to it hold. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  transform: (code, file) =>
    code.replaceAll(
      'import.meta.url',
      `new URL('dist:${inProject(file).replace(/\.ts$/, '.js')}', import.meta.url).href`,
    ),
  renderChunk: (code, { fileName }) =>
    code.replace(/(["'])dist:(.*?)\1/g, (_, _quote, file) => JSON.stringify(posix.relative(dirname(fileName), file))),
};

/** An `import` of one of Node's modules evaluates all of its exports, which loads many more. */
const lightBuiltins = {
  name: 'light-builtins',
  renderChunk: (code) =>
    code
      .replace(/^import "node:.*\n/gm, '')
      .replace(
        /^import (\{.*\}) from ("node:.*");$/gm,
        (_, names, name) => `const ${names.replaceAll(' as ', ': ')} = process.getBuiltinModule(${name});`,
      ),
};

const workers = readdirSync(path('dist'), { recursive: true }).filter((file) =>
  /^preview.*\bworker\.d\.ts$/.test(file),
);
const entries = [
  'index',
  'format',
  'templates/documents/index',
  'cli/main',
  ...workers.map((file) => file.replace('.d.ts', '')),
];
await build({
  input: Object.fromEntries(entries.map((name) => [name, path(`${name}.ts`)])),
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  plugins: [keepModuleUrls, lightBuiltins],
  output: {
    dir: path('dist'),
    chunkFileNames: 'chunks/[name]-[hash].js',
    minifyInternalExports: false,
    comments: false,
  },
});
cpSync(path('templates'), path('dist/templates'), { recursive: true, filter: (file) => !file.endsWith('.ts') });
chmodSync(path('dist/cli/main.js'), 0o755);
