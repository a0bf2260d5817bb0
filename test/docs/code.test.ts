// Each `ts` block of the manual is compiled as a module of a project that has the built package installed.
// A block may use any public name without importing it, and anything that surroundings.ts declares.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { node, root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { pages, parsePage, read } from './pages.ts';

const ENTRIES = {
  tallypress: 'index',
  'tallypress/documents': 'templates/documents/index',
  'tallypress/format': 'format',
};

/** The entry that each public name comes from. Of two, the first has it. */
const homes = new Map();
for (const [entry, file] of Object.entries(ENTRIES)) {
  for (const [, list] of read(`dist/${file}.d.ts`).matchAll(/^export (?:type )?\{([^}]*)\}/gm))
    for (const name of list.match(/\w+(?=\s*(,|$))/g)) if (!homes.has(name)) homes.set(name, entry);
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
