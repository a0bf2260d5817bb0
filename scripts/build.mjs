// Builds dist/: type declarations by tsc, code by rolldown, and the files that the code reads at run time.
// The code is bundled because Node takes longer to load a few hundred small modules than to render a small report.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, rmSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { keepModuleUrls } from './module-urls.mjs';

const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

rmSync(path('dist'), { recursive: true, force: true });
const tsc = spawnSync(process.execPath, [path('node_modules/typescript/bin/tsc'), '--emitDeclarationOnly'], {
  cwd: path(''),
  stdio: 'inherit',
});
if (tsc.status !== 0) process.exit(tsc.status ?? 1);

/** An `import` of one of Node's modules evaluates all of its exports, which loads many more. */
const lightBuiltins = {
  name: 'light-builtins',
  renderChunk: (code) =>
    code
      .replace(/^import "node:.*\n/gm, '')
      // These are slow to load and seldom called. Only functions, whose names are in lower case, can wait.
      .replace(
        /^import \{ ([a-z]\w*(?:, [a-z]\w*)*) \} from ("node:(?:crypto|os|v8|zlib)");$/gm,
        (line, names, module) =>
          names.includes('constants')
            ? line
            : names
                .split(', ')
                .map((name) => `const ${name} = (...args) => process.getBuiltinModule(${module}).${name}(...args);`)
                .join('\n'),
      )
      .replace(
        /^import (\{.*\}) from ("node:.*");$/gm,
        (_, names, name) => `const ${names.replaceAll(' as ', ': ')} = process.getBuiltinModule(${name});`,
      ),
};

/** Node requires commander faster than it imports it. The bundler's helpers need not load where none is called. */
const quickStart = {
  name: 'quick-start',
  renderChunk: (code) =>
    code
      .replace(
        /^import (\{.*\}) from "commander";$/m,
        'const $1 = process.getBuiltinModule("node:module").createRequire(import.meta.url)("commander");',
      )
      .replace(/^import ".*\/rolldown-runtime-.*\n/m, ''),
  // A script that is all ASCII needs no decoding, and half the memory.
  generateBundle(_, bundle) {
    const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const chunk of Object.values(bundle)) chunk.code = chunk.code.replace(/[\u0080-\uffff]/g, escaped);
  },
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
// No import reaches these, so their declarations are of no use.
for (const folder of ['cli', 'preview', 'scaffold']) rmSync(path(`dist/${folder}`), { recursive: true });

/** Whether loading `entry` loads the module. */
function isLoadedBy(entry, id, context, seen = new Set()) {
  if (seen.has(id)) return false;
  seen.add(id);
  const importers = context.getModuleInfo(id)?.importers ?? [];
  return importers.some((importer) => importer === path(entry) || isLoadedBy(entry, importer, context, seen));
}

/** Every format reaches the drawing of charts through format.ts, but few renders call it, and loading it does nothing. */
const drawsCharts = (id) => /layout.chart.geometry|render.chart-(svg|fonts)/.test(id);
const isInCore = (id, context) =>
  /cli.terminal|report.snapshot/.test(id) ||
  (!drawsCharts(id) && ['index.ts', 'cli/main.ts'].every((entry) => isLoadedBy(entry, id, context)));

/** Each file costs a millisecond, so the library is two: what the command line needs too, and the rest. */
const groups = [
  { priority: 1, name: (id, context) => (isInCore(id, context) ? 'core' : null) },
  { name: (id, context) => (!drawsCharts(id) && isLoadedBy('index.ts', id, context) ? 'library' : null) },
];

await build({
  input: Object.fromEntries(entries.map((name) => [name, path(`${name}.ts`)])),
  platform: 'node',
  preserveEntrySignatures: 'allow-extension',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  plugins: [keepModuleUrls(path('')), lightBuiltins, quickStart],
  treeshake: { moduleSideEffects: (id) => !drawsCharts(id) },
  // On a busy machine, this advice would be printed before every command that builds.
  checks: { bundlerTimings: false },
  output: {
    dir: path('dist'),
    chunkFileNames: 'chunks/[name]-[hash].js',
    minifyInternalExports: false,
    comments: false,
    codeSplitting: { groups, includeDependenciesRecursively: false },
  },
});
cpSync(path('templates'), path('dist/templates'), { recursive: true, filter: (file) => !file.endsWith('.ts') });
// What the preview serves of pdf.js, with its licences. NOTICE.md lists them.
for (const file of ['LICENSE', 'legacy/build/pdf.min.mjs', 'legacy/build/pdf.worker.min.mjs', 'standard_fonts'])
  cpSync(path(`node_modules/pdfjs-dist/${file}`), path(`dist/vendor/pdfjs/${basename(file)}`), { recursive: true });
chmodSync(path('dist/cli/main.js'), 0o755);
