// Installs the working tree as a user would, from `npm pack` and from a git URL, each into an empty folder, and uses
// it there. Name `pack` or `git` to check only that way. The checkout needs its packages, and is left as it is.
// With --quick, the git repository lacks the dev dependencies that only tests use, which are most of its wait.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { strFromU8, unzipSync } from 'fflate';
import { getDocument } from 'pdfjs-dist/legacy/build/pdf.mjs';

const ESBUILD = 'esbuild@0.28.2';
/** Leaves room for dependencies to grow, and none for another heavy one. */
const MOST_MEGABYTES = 110;

const { values, positionals } = parseArgs({ options: { quick: { type: 'boolean' } }, allowPositionals: true });
const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'tallypress-install-')));
const manifest = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));
const tool = (name) => join(root, 'node_modules/.bin', name);
// Nothing may reach the checkout's packages, a real mail server or another project.
const env = { ...process.env, NODE_PATH: '', SMTP_URL: '', DATABASE_URL: '', TALLYPRESS_CONFIG: '' };

async function run(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(error.message + error.stdout);
  });
  return stdout;
}

/** Runs one check. A failure is told and counted, and the other checks go on. */
async function check(name, action) {
  try {
    const note = await action();
    console.log(`ok   ${name}${note ? `: ${note}` : ''} (at ${Math.round(process.uptime())} s)`);
  } catch (error) {
    console.error(`FAIL ${name}\n${error.message}`);
    process.exitCode = 1;
  }
}

/** What a fresh clone would hold if all changes were committed. */
async function snapshot(name) {
  const folder = join(scratch, name);
  const files = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0'))
    if (file && fs.existsSync(join(root, file))) fs.cpSync(join(root, file), join(folder, file));
  return folder;
}

function dropTestPackages(source) {
  const builds = (name) =>
    /^(typescript|rolldown|pdfjs-dist|@types\/.*)$/.test(name) || name in manifest.peerDependencies;
  const devDependencies = Object.fromEntries(Object.entries(manifest.devDependencies).filter(([name]) => builds(name)));
  fs.writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, devDependencies }));
}

async function installInto(name, ...specs) {
  const app = join(scratch, name);
  fs.mkdirSync(app);
  await run(app, 'npm', 'install', '--prefix', app, '--prefer-offline', '--no-audit', '--no-fund', ...specs);
  return app;
}

function weigh(app) {
  const { packages } = JSON.parse(fs.readFileSync(join(app, 'package-lock.json'), 'utf8'));
  const scripted = Object.keys(packages).filter((path) => packages[path].hasInstallScript);
  assert.deepEqual(scripted, [], 'An install script could compile or download');
  for (const peer of Object.keys(manifest.peerDependencies))
    assert(!packages[`node_modules/${peer}`], `${peer} should be optional`);
  for (const notice of ['LICENSE', 'NOTICE.md', 'dist/vendor/pdfjs/LICENSE'])
    fs.accessSync(join(app, 'node_modules/tallypress', notice));
  const modules = join(app, 'node_modules');
  const files = fs.readdirSync(modules, { recursive: true }).map((file) => fs.lstatSync(join(modules, file)));
  const megabytes = Math.round(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0) / 1e6);
  assert(megabytes <= MOST_MEGABYTES, `The install has grown to ${megabytes} MB`);
  return `${Object.keys(packages).length - 1} packages, ${megabytes} MB`;
}

async function assertPdf(bytes) {
  assert.match(bytes.toString('latin1'), /\/BaseFont \/\w+\+Inter/);
  const pdf = await getDocument({ data: new Uint8Array(bytes) }).promise;
  const { items } = await (await pdf.getPage(1)).getTextContent();
  await pdf.destroy();
  assert.match(items.map(({ str }) => str).join(''), /Łódź hinge/);
}

async function assertOutputs(app, name) {
  const read = (extension) => fs.readFileSync(join(app, `${name}.${extension}`));
  await assertPdf(read('pdf'));
  assert.match(String(read('html')), /<style[\s\S]*1,234\.75/);
  assert.match(String(read('txt')), /1,234\.75/);
  assert.match(String(read('csv')), /Łódź hinge,30\.25/);
  assert.match(strFromU8(unzipSync(read('xlsx'))['xl/worksheets/sheet1.xml']), /<v>1234\.75<\/v>/);
}

const bin = (app) => join(app, 'node_modules/.bin/tallypress');

async function useCommand(app) {
  const outputs = ['pdf', 'html', 'xlsx', 'csv', 'txt'].flatMap((extension) => ['-o', `cli.${extension}`]);
  await run(app, bin(app), 'render', 'sales.csv', '--group-by', 'region', '--total', 'amount', ...outputs);
  await assertOutputs(app, 'cli');
}

async function useLibrary(app) {
  await run(app, tool('tsc'), '--module', 'nodenext', '--noCheck', 'main.mts', 'required.cts');
  await run(app, process.execPath, 'main.mjs', 'library');
  await assertOutputs(app, 'library');
  await run(app, process.execPath, 'required.cjs');
}

async function useProject(app) {
  await run(app, bin(app), 'init', 'shop');
  await run(join(app, 'shop'), bin(app), 'run', 'sales');
  assert.match(fs.readdirSync(join(app, 'shop/out'), { recursive: true }).join(), /\.pdf/);
  assert.match(fs.readdirSync(join(app, 'shop/outbox')).join(), /\.eml/);
}

async function usePreview(app) {
  const args = ['preview', 'sales.csv', '--port', '0'];
  const server = spawn(bin(app), args, { cwd: app, env, stdio: ['ignore', 'pipe', 'inherit'], timeout: 120_000 });
  const exited = once(server, 'exit');
  try {
    const [printed] = await Promise.race([once(server.stdout, 'data'), exited]);
    const url = /http\S+/.exec(printed)?.[0] ?? assert.fail('The preview printed no address');
    const assets = 'main.js pdfjs/pdf.mjs pdfjs/pdf.worker.mjs pdfjs/fonts/FoxitSerif.pfb fonts/bold.ttf'.split(' ');
    for (const path of ['', ...assets]) assert.equal((await fetch(url + path)).status, 200, path);
    const body = JSON.stringify({ tab: 'pdf', choices: {}, download: true });
    await assertPdf(Buffer.from(await (await fetch(`${url}render`, { method: 'POST', body })).arrayBuffer()));
  } finally {
    server.kill();
    await exited;
  }
}

async function checkTypes(app) {
  const strict = ['--noEmit', '--strict', '--skipLibCheck', 'false', '--lib', 'es2023', '--types', 'node', 'main.mts'];
  await run(app, tool('tsc'), ...strict, '--module', 'nodenext', 'required.cts');
  await run(app, tool('tsc'), ...strict, '--module', 'preserve', '--moduleResolution', 'bundler');
}

/** The command of docs/install.md. */
async function useBundle(app) {
  const esbuild = join(await installInto('bundler', ESBUILD), 'node_modules/.bin/esbuild');
  const flags = ['--bundle', '--platform=node', '--format=esm', '--external:tallypress', '--outfile=build/main.mjs'];
  await run(app, esbuild, 'main.mts', ...flags);
  await run(app, process.execPath, 'build/main.mjs', 'bundled');
  await assertOutputs(app, 'bundled');
}

async function use(way, spec, more = {}) {
  const app = await installInto(`from-${way}`, spec);
  fs.cpSync(join(root, 'scripts/consumer'), app, { recursive: true });
  const uses = { weight: weigh, command: useCommand, library: useLibrary, project: useProject, preview: usePreview };
  for (const [name, action] of Object.entries({ ...uses, ...more })) await check(`${way}, ${name}`, () => action(app));
}

const ways = {
  async pack() {
    const source = await snapshot('to-pack');
    fs.symlinkSync(fs.realpathSync(join(root, 'node_modules')), join(source, 'node_modules'));
    // By hand, because `prepack` would reinstall a missing package through the link, into the checkout.
    await run(source, 'npm', 'run', 'prepare');
    await run(source, 'npm', 'pack', '--ignore-scripts', '--pack-destination', scratch);
    const tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);
    await use('pack', tarball, {
      types: checkTypes,
      esbuild: useBundle,
      publint: async () => void (await run(scratch, tool('publint'), 'run', tarball, '--strict')),
      // That rule predates the `require()` of ES modules, which every Node in `engines` has.
      attw: async () => void (await run(scratch, tool('attw'), tarball, '--ignore-rules', 'cjs-resolves-to-esm')),
    });
  },
  async git() {
    const source = await snapshot('to-clone');
    if (values.quick) dropTestPackages(source);
    const settings = ['user.name=check', 'user.email=check@example.com', 'commit.gpgsign=false'];
    const git = (...args) => run(source, 'git', ...settings.flatMap((setting) => ['-c', setting]), ...args);
    await git('init');
    await git('add', '.');
    await git('commit', '--no-verify', '-m', 'Snapshot');
    await use('git', `git+${pathToFileURL(source)}`);
  },
};

try {
  const chosen = positionals.length > 0 ? positionals : Object.keys(ways);
  for (const way of chosen) assert(Object.hasOwn(ways, way), `Name "pack" or "git", not "${way}".`);
  await Promise.all(chosen.map((way) => check(`${way}, to the end`, ways[way])));
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
