import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { node, root, tallypress } from '../support/calls.ts';
import { tree } from './tree.ts';

const REGISTER = `
process.stderr.write('loaded;');
defineFormat('pipes', { open: ({ write }) => ({ async table({ bands }) {
  for await (const band of bands) {
    if (band.kind === 'rows') for (const texts of band.texts) write(texts.join('|') + '\\n');
    if (band.kind === 'total') write('=' + band.cells.at(-1).text + '\\n');
  }
} }) });
defineTemplate('german', { locale: 'de-DE' });
defineAggregate('spread', { of: (values) => Math.max(...values) - Math.min(...values) });`;
const NAMES = '{ defineAggregate, defineFormat, defineTemplate }';
const IMPORTING = `import ${NAMES} from 'tallypress';${REGISTER}`;
const EXPECTED = 'a|1,5\nb|4,0\n=2,5\n';
const RENDER = ['render', 'n.csv', '--format', 'pipes', '--template', 'german', '--total', 'n:spread'];

const project = (plugins, files = {}) =>
  tree({
    'package.json': { type: 'module' },
    'tallypress.config.ts': `export default { plugins: ${JSON.stringify(plugins)} };`,
    'n.csv': 'name,n\na,1.5\nb,4.0\n',
    ...files,
  });

const installed = (source, type = 'module', at = 'node_modules/acme') => ({
  [`${at}/package.json`]: { name: 'acme', type, exports: { import: './main.js' } },
  [`${at}/main.js`]: `${type === 'module' ? 'import' : 'require'}('./inner.js');`.replace(
    /import\((.*)\)/,
    'import $1',
  ),
  [`${at}/inner.js`]: source,
});

const OTHER_COPY = {
  'node_modules/tallypress/package.json': { name: 'tallypress', type: 'module', exports: './index.js' },
  'node_modules/tallypress/index.js': `const f = () => {}; export { f as defineAggregate, f as defineFormat, f as defineTemplate };`,
};

test.for([
  ['a package that imports it, with none installed', ['acme'], installed(IMPORTING)],
  ['a package that imports it, beside another copy', ['acme'], { ...installed(IMPORTING), ...OTHER_COPY }],
  [
    'a package that requires it, with none installed',
    ['acme'],
    installed(`const ${NAMES} = require('tallypress');${REGISTER}`, 'commonjs'),
  ],
  ["a package's folder", ['./lib/acme'], installed(IMPORTING, 'module', 'lib/acme')],
  ['an async function', ['./p.mjs'], { 'p.mjs': `export default async (${NAMES}) => { await null;${REGISTER} };` }],
  ['a CommonJS function', ['./p.cjs'], { 'p.cjs': `module.exports = (${NAMES}) => {${REGISTER} };`, ...OTHER_COPY }],
  ['a folder, named twice', ['./more', './more/p.ts'], { 'more/p.ts': IMPORTING, 'more/p.test.ts': 'throw 1' }],
])('the running copy gets the additions of %s, once', async ([, plugins, files]) => {
  expect(await tallypress(RENDER, { cwd: project(plugins, files) })).toMatchObject({
    stderr: 'loaded;',
    stdout: EXPECTED,
  });
});

const OPTIONS = `{ template: 'german', totals: { n: 'spread' } }`;
test.for([
  ['render', `out(await t.render(table, 'pipes', ${OPTIONS}))`],
  ['save', `await t.save(table, 'x.pipes', ${OPTIONS}); out(readFileSync('x.pipes'))`],
  ['stream', `t.stream(table, 'pipes', ${OPTIONS}).pipe(process.stdout)`],
  ['response', `out(await (await t.response(table, 'pipes', ${OPTIONS})).text())`],
  [
    'a report',
    `await new t.Report({ name: 'r', data: () => table, render: ${OPTIONS}, save: 'x.pipes' }).run(); out(readFileSync('x.pipes'))`,
  ],
  ['renders at once', `out((await Promise.all([1, 2, 3].map(() => t.render(table, 'pipes', ${OPTIONS}))))[2])`],
  [
    'loadProject',
    `await t.loadProject(); table.summarize({ n: 'spread' }); out(await t.render(table, 'pipes', ${OPTIONS}))`,
  ],
])('a program gets the plugins through %s', async ([, call]) => {
  const main = `import * as t from 'tallypress'; import { readFileSync } from 'node:fs';
    const [table, out] = [await t.readTable('n.csv'), (text) => process.stdout.write(text)]; ${call};`;
  const cwd = project(['acme'], { ...installed(IMPORTING), 'main.js': main });
  symlinkSync(root(), join(cwd, 'node_modules/tallypress'));
  expect(await node(['main.js'], { cwd })).toMatchObject({ stderr: 'loaded;', stdout: EXPECTED });
});

test('a plugin may render and use the project while it loads', async () => {
  const plugin = `import { connect, render } from 'tallypress'; import { writeFileSync } from 'node:fs';
    const db = await connect('own');
    writeFileSync('made.csv', await render(await db.query('select 7 as n'), 'csv'));`;
  const config = `export default { databases: { own: 'sqlite::memory:' }, plugins: ['./p.mjs'] };`;
  const cwd = project([], { 'p.mjs': plugin, 'tallypress.config.ts': config });
  expect(await tallypress(['render', 'n.csv'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(join(cwd, 'made.csv'), 'utf8')).toMatch(/^n\r?\n7/);
});

test.for([
  [['acme'], {}, /"acme" in .* was not found. Install it/],
  [['p.ts'], { 'p.ts': '' }, /write "\.\/p\.ts"/],
  [['./p.ts'], {}, /"\.\/p\.ts" in .* was not found/],
  [['./p.ts'], { 'p.ts': 'export default () => { throw new Error("no licence"); }' }, /plugin "\.\/p\.ts".*no licence/],
  [['./p.cjs'], { 'p.cjs': `require('tallypress');`, ...OTHER_COPY }, /another copy.*export a function/],
  ['acme', {}, /"plugins" must be a list/],
  [[], { 'tallypress.config.ts': `import { connect } from 'tallypress'; await connect();` }, /before it has loaded/],
])('a plugin that cannot be used stops the command: %j', async ([plugins, files, message]) => {
  const result = await tallypress(['render', 'n.csv'], { cwd: project(plugins, files) });
  expect(result).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
});
