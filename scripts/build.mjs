// Compiles to dist/ and copies the files that the code reads at run time (Handlebars pages, style sheets).
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

const tsc = spawnSync(process.execPath, [path('node_modules/typescript/bin/tsc')], { cwd: path(''), stdio: 'inherit' });
cpSync(path('templates'), path('dist/templates'), { recursive: true, filter: (file) => !file.endsWith('.ts') });
if (existsSync(path('dist/cli/main.js'))) chmodSync(path('dist/cli/main.js'), 0o755);
process.exitCode = tsc.status ?? 1;
