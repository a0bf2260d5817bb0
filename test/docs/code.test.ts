// Each `ts` block of the manual, and each example in TSDoc, is compiled as a module of a project that has the built package installed.
// A block may use any public name without importing it, and anything that surroundings.ts declares.
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { node, root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { withPublished } from '../support/published.ts';
import { pages, parsePage, read } from './pages.ts';

const exported = withPublished(({ checker, exported }) =>
  exported.map(({ entry, name, symbol }) => ({
    entry,
    name,
    summary: symbol.getDocumentationComment(checker),
    tags: symbol.getJsDocTags(checker).map((tag) => tag.name),
  })),
);

/** The entry that each public name comes from. Of two, the first has it. */
const homes = new Map(exported.toReversed().map(({ name, entry }) => [name, entry]));

/** The examples in a declaration file, those of members included. */
function examplesIn(page, text = read(page)) {
  return [...text.matchAll(/@example\s(.*?)(?=\*\/|^ *\* @)/gms)].map(({ 1: comment, index }) => ({
    page,
    line: text.slice(0, index).split('\n').length + 1,
    code: comment.replace(/^ *\* ?/gm, ''),
  }));
}

/** The imports go last, so that the lines keep their numbers. A block that imports from us must import all it uses. */
function moduleOf({ code }) {
  const isOwn = (name) =>
    new RegExp(`^(import .*|(export )?(const|let|function|class) (\\{[^}]*)?)\\b${name}\\b`, 'm').test(code);
  const used = /from 'tallypress/.test(code) ? [] : [...new Set(code.match(/\w+/g))];
  const imports = used
    .filter((name) => homes.has(name) && !isOwn(name))
    .map((name) => `import { ${name} } from '${homes.get(name)}';`);
  return [code, ...imports, 'export {};'].join('\n');
}

/** What the compiler says about some blocks, by page and line. */
async function complaints(blocks) {
  const cwd = folder({
    ...Object.fromEntries(blocks.map((block, at) => [`block-${at}.ts`, moduleOf(block)])),
    'package.json': JSON.stringify({ type: 'module' }),
    'tsconfig.json': JSON.stringify({
      extends: root('test/types/tsconfig.json'),
      compilerOptions: { typeRoots: [root('node_modules/@types')] },
      include: ['*.ts', root('test/docs/surroundings.ts')],
    }),
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root(), join(cwd, 'node_modules/tallypress'), 'junction');
  const { status, stdout, stderr } = await node([root('node_modules/typescript/bin/tsc'), '--pretty', 'false'], {
    cwd,
  });
  const found = stdout
    .replace(/^block-(\d+)\.ts\((\d+),\d+\)/gm, (_, at, line) => `${blocks[at].page}:${blocks[at].line + (line - 1)}`)
    .split(/\n(?! )/)
    .filter(Boolean);
  expect([stderr, status === 0]).toEqual(['', found.length === 0]);
  return found;
}

test('every ts block compiles, and a wrong option or column in one would not', async () => {
  const blocks = pages.flatMap((page) => page.blocks).filter(({ language }) => /^(ts|typescript)$/.test(language));
  const wrong = parsePage(
    'wrong.md',
    ['# Wrong', '```ts', "await save(sales, 'a.pdf', { titel: 'Sales' });", "sales.sum('amout');", '```'].join('\n'),
  );
  const found = await complaints([...blocks, ...wrong.blocks]);

  expect(blocks.length).toBeGreaterThan(50);
  expect(found.filter((line) => !line.startsWith('wrong.md')).join('\n')).toBe('');
  expect(found).toEqual([
    expect.stringMatching(/^wrong\.md:3: .*titel/s),
    expect.stringMatching(/^wrong\.md:4: .*amout/s),
  ]);
});

test('every export is explained, with an example', () => {
  expect(exported.length).toBeGreaterThan(100);
  const bare = exported.filter(({ summary, tags }) => summary.trim() === '' || !tags.includes('example'));
  expect(bare.map(({ name }) => name)).toEqual([]);
});

test('every example in the published types compiles, and a wrong one would not', async () => {
  const files = readdirSync(root('dist'), { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const blocks = files.flatMap((name) => examplesIn(`dist/${name}`));
  const wrong = examplesIn('wrong.d.ts', "/**\n * @example\n * sales.sum('amout');\n */");
  const found = await complaints([...blocks, ...wrong]);

  expect(blocks).toHaveLength(files.flatMap((name) => read(`dist/${name}`).match(/\s@example\b/g) ?? []).length);
  expect(found.filter((line) => !line.startsWith('wrong')).join('\n')).toBe('');
  expect(found).toEqual([expect.stringMatching(/^wrong\.d\.ts:3: .*amout/s)]);
});
