// Whatever the manual points to exists, and whatever users can meet is in the manual.
import { existsSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { root, tallypress } from '../support/calls.ts';
import { pages, parsePage, read } from './pages.ts';

const scripts = (folder) =>
  readdirSync(root(folder), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => read(`${folder}/${name}`));

/** A page's anchors, as GitHub makes them from its headings. */
function anchorsOf(path) {
  const seen = new Map();
  return parsePage(path)
    .prose.match(/(?<=^#+ ).*/gm)
    .map((heading) => {
      const anchor = heading
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, '')
        .replaceAll(' ', '-');
      const earlier = seen.get(anchor) ?? 0;
      seen.set(anchor, earlier + 1);
      return earlier ? `${anchor}-${earlier}` : anchor;
    });
}

const links = pages.flatMap(({ path, prose }) =>
  prose.split('\n').flatMap((line, at) =>
    [...line.replace(/`[^`]*`/g, '').matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
      place: `${path}:${at + 1}`,
      target: file ? posix.join(posix.dirname(path), file) : path,
      anchor,
    })),
  ),
);

const help = async (...command) => (await tallypress([...command, '--help'])).stdout;
const commands = (await help())
  .split('Commands:')[1]
  .match(/(?<=^ {2})\w+/gm)
  .filter((name) => name !== 'help');

test('every link and anchor resolves', () => {
  expect(links.length).toBeGreaterThan(100);
  expect(
    links.filter(({ target, anchor }) => !existsSync(root(target)) || (anchor && !anchorsOf(target).includes(anchor))),
  ).toEqual([]);
});

test('every command and flag in a shell line exists', async () => {
  const flags = new Map();
  for (const command of commands) {
    const listed = (await help(command)).match(/(?<=^ {2})(-\w, )?--[\w-]+/gm);
    flags.set(
      command,
      listed.flatMap((each) => each.split(', ')),
    );
  }
  const calls = pages
    .flatMap(({ blocks }) => blocks)
    .filter(({ language }) => /^(sh|bash|console|crontab|ini)$/.test(language))
    .flatMap(({ page, code }) =>
      [...code.replaceAll('\\\n', ' ').matchAll(/(?:(?<![\w=-])tallypress|cli\/main\.js) +(\w+)([^\n#|&;]*)/g)].map(
        ([, command, rest]) => ({
          page,
          command,
          used: rest.replace(/"[^"]*"|'[^']*'/g, '').match(/(?<= )--?[a-z][\w-]*/g) ?? [],
        }),
      ),
    );
  const unknown = calls.flatMap(({ page, command, used }) =>
    flags.has(command)
      ? used.filter((flag) => !flags.get(command).includes(flag)).map((flag) => `${page}: ${command} ${flag}`)
      : [`${page}: ${command}`],
  );
  expect(calls.length).toBeGreaterThan(20);
  expect(unknown).toEqual([]);
});

test('the page of the command line has every command', () => {
  const page = read('docs/cli.md');
  expect(commands.filter((command) => !page.includes(`| [\`${command}\`](`))).toEqual([]);
});

test('the page of errors has every code in the source, and no other', () => {
  const source = ['src', 'formatters', 'templates', 'cli', 'preview', 'scaffold'].flatMap(scripts).join('\n');
  // The codes of other libraries are only ever compared.
  const raised = [
    ...read('src/errors.ts').match(/(?<=\| ')[A-Z_]+/g),
    ...source.match(/(?<=(?<![=!]== |case )')(?!ERR?_)[A-Z]+(?:_[A-Z]+)+(?=')/g),
  ];
  const listed = read('docs/errors.md')
    .match(/^\| `[^|]*/gm)
    .flatMap((cell) => cell.match(/[A-Z_]+/g));
  expect([...new Set(raised)].filter((code) => !listed.includes(code))).toEqual([]);
  expect(listed.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test('every example is run by a test', () => {
  const tests = scripts('test').join('\n');
  const starts = JSON.parse(read('package.json')).scripts.start;
  const isRun = (name) =>
    new RegExp(`\\b(example|jiti)\\('${name}'\\)|root\\(['\`]examples/${name}/(main\\.ts|report\\.ts|\\$)`).test(
      tests,
    ) ||
    (starts.includes(`examples/${name}/`) && tests.includes('.scripts.start.'));
  const names = readdirSync(root('examples'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(names.map(({ name }) => name).filter((name) => !isRun(name))).toEqual([]);
});
