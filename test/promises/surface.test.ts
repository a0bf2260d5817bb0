// surface.txt lists what programs may rely on. A release may add lines to it, and never takes one away.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root, tallypress } from '../support/calls.ts';

const ENTRIES = {
  tallypress: 'index',
  'tallypress/format': 'format',
  'tallypress/documents': 'templates/documents/index',
};
const read = (path) => readFileSync(root(path), 'utf8');

/** Each export of an entry, with its declaration and the comment above that, from the published types. */
function exportsOf(entry) {
  return [...read(`dist/${entry}.d.ts`).matchAll(/^export (type )?\{([^}]*)\} from '(.*)\.js'/gm)].flatMap(
    ([, allTypes, list, from]) =>
      list.match(/(type )?\w+/g).map((item) => {
        const name = item.replace('type ', '');
        return { name, isType: Boolean(allTypes) || item !== name, ...declarationOf(name, join(dirname(entry), from)) };
      }),
  );
}

function declarationOf(name, file) {
  const source = read(`dist/${file}.d.ts`);
  const pattern = new RegExp(
    `^export (?:declare )?(?:abstract )?(class|function|const|interface|type) ${name}\\b`,
    'gm',
  );
  // A class may merge with an interface, and a function may have overloads.
  const starts = [...source.matchAll(pattern)];
  if (starts.length === 0) {
    const [, from] = new RegExp(`^(?:ex|im)port (?:type )?\\{[^}]*\\b${name}\\b[^}]*\\} from '(.*)\\.js'`, 'm').exec(
      source,
    );
    return declarationOf(name, join(dirname(file), from));
  }
  const comments = starts.map(({ index }) => {
    const before = source.slice(0, index);
    return before.trimEnd().endsWith('*/') ? before.slice(before.lastIndexOf('/**')) : '';
  });
  const members = starts.flatMap(({ index, 1: kind }) => {
    const rest = source.slice(index);
    const [head] = rest.split('\n');
    if (!/^(class|interface)$/.test(kind) && !(kind === 'const' && head.endsWith(': {'))) return [];
    const body = rest.split(/^\};?$/m)[0];
    const own = body.matchAll(/^ {4}(?:(?:static|readonly|get|abstract) )*(\w+)\??[(<:]/gm);
    const parent = kind === 'class' && / extends (Operations)</.exec(head)?.[1];
    return [...[...own].map((match) => match[1]), ...(parent ? declarationOf(parent, file).members : [])];
  });
  return { comment: comments.find(Boolean) ?? '', members: [...new Set(members)].sort() };
}

async function commandLines() {
  const help = async (...args) => (await tallypress([...args, '--help'])).stdout;
  const commands = (await help())
    .split('Commands:')[1]
    .match(/(?<=^ {2})\w+/gm)
    .filter((name) => name !== 'help');
  const lines = [];
  for (const command of commands) {
    const flags = (await help(command)).match(/(?<=^ {2})(-\w, )?--[\w-]+/gm).flatMap((each) => each.split(', '));
    lines.push(...flags.map((flag) => `command ${command} ${flag}`));
  }
  return lines;
}

test('exports, members, flags and codes are those on record', async () => {
  const names = Object.entries(ENTRIES).flatMap(([path, entry]) =>
    exportsOf(entry).flatMap(({ name, isType, members }) => [
      `${path} ${isType ? 'type ' : ''}${name}`,
      ...members.map((member) => `${path} ${name}.${member}`),
    ]),
  );
  const errors = /ErrorCode =([^;]*)/.exec(read('dist/src/errors.d.ts'))[1].match(/\w+/g);
  const warnings = read('docs/errors.md')
    .split('## Warnings')[1]
    .match(/^\|[^|]*/gm)
    .join()
    .match(/(?<=`)[A-Z_]+/g);
  const codes = [...errors.map((code) => `error ${code}`), ...warnings.map((code) => `warning ${code}`)];
  await expect(`${[...names, ...(await commandLines()), ...codes].sort().join('\n')}\n`).toMatchFileSnapshot(
    'surface.txt',
  );
});

test.each(Object.entries(ENTRIES))('%s exports at run time the values that its types name', async (path, entry) => {
  const values = exportsOf(entry).flatMap(({ name, isType }) => (isType ? [] : name));
  expect(Object.keys(await import(path)).sort()).toEqual(values.sort());
});

test('every export is explained, with an example', () => {
  const bare = Object.values(ENTRIES)
    .flatMap(exportsOf)
    .filter(({ comment }) => !/\w.*@example\s.*\w/s.test(comment));
  expect(bare.map(({ name }) => name).join(' ')).toBe('');
});
