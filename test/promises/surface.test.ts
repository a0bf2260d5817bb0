// surface.txt lists what programs may rely on. A release may add to it, and never takes anything away.
//
//   Template.page                    a key or a member         Cube.query(options).scope   a key of an argument
//   Config.mailers.*.host            under a key of any name   View.import().applied       a key of a result
//   PageStyle.layout: "landscape" …  the words that it takes   Template.page: {PageStyle}  all that is listed there
import { cpSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { queryKeys } from '../../src/mailer-settings.ts';
import { QUEUE_PARAMETERS } from '../../src/report/queue/address.ts';
import { styles } from '../../templates/styles.ts';
import { root, tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { withPublished } from '../support/published.ts';
import { reachable } from './reachable.ts';

const read = (path) => readFileSync(root(path), 'utf8');
const { exported, keys } = withPublished((published) => ({
  exported: published.exported.map(({ entry, name, isType }) => ({ entry, name, isType })),
  keys: reachable(published),
}));

/** Each flag and argument, with its choices if it has any. */
async function commandLines() {
  const help = async (...args) => (await tallypress([...args, '--help'])).stdout;
  const commands = (await help())
    .split('Commands:')[1]
    .match(/(?<=^ {2})\w+/gm)
    .filter((name) => name !== 'help');
  const lines = [];
  for (const command of commands) {
    const entries = (await help(command)).split('Examples:')[0].replace(/\n {3,}/g, ' ');
    for (const [, names, rest] of entries.matchAll(/^ {2}((?:-\w, )?[\w-]+)(.*)/gm)) {
      const choices = /\(choices: ((?:"[^"]*"(?:, )?)+)/.exec(rest)?.[1].match(/"[^"]*"/g);
      for (const name of names.split(', '))
        lines.push(`command ${command} ${name}${choices ? `: ${choices.sort().join(' ')}` : ''}`);
    }
  }
  return lines;
}

function variables() {
  const code = readdirSync(root('dist'), { recursive: true })
    .filter((name) => name.endsWith('.js'))
    .map((name) => read(`dist/${name}`));
  return new Set(code.join().match(/(?<=process\.env\.)(?!PATH\b|NODE_)[A-Z_]+/g));
}

const warningCodes = () =>
  read('docs/errors.md')
    .split('## Warnings')[1]
    .match(/^\|[^|]*/gm)
    .join()
    .match(/(?<=`)[A-Z_]+/g);

test('exports, keys, words, flags, variables and codes are those on record', async () => {
  const named = (kind, names) => [...names].map((name) => `${kind} ${name}`);
  const [errors] = keys.filter((line) => line.startsWith('ErrorCode:'));
  const sections = [
    exported.map(({ entry, name, isType }) => `${entry} ${isType ? 'type ' : ''}${name}`),
    keys.filter((line) => line !== errors),
    await commandLines(),
    named('template', Object.keys(styles)),
    named('variable', variables()),
    [...named('mailer URL', Object.keys(queryKeys)), ...named('queue URL', QUEUE_PARAMETERS)],
    named('error', errors.match(/(?<=")[A-Z_]+/g)),
    named('warning', warningCodes()),
  ];
  await expect(`${sections.map((lines) => lines.sort().join('\n')).join('\n\n')}\n`).toMatchFileSnapshot('surface.txt');
});

test.each([...new Set(exported.map(({ entry }) => entry))])(
  '%s exports at run time the values that its types name',
  async (path) => {
    const values = exported.filter(({ entry, isType }) => entry === path && !isType).map(({ name }) => name);
    expect(Object.keys(await import(path)).sort()).toEqual(values.sort());
  },
);

test('a key or a word that is renamed shows, however deep it lies', () => {
  const renamed = {
    whenEmpty: 'new Report(definition).mail.whenEmpty',
    catchUp: 'new Report(definition).schedule.catchUp',
    stripeFill: 'TableStyle.stripeFill',
    keepDuplicates: 'RowStream.union(options).keepDuplicates',
    hierarchies: 'Cube.definition.hierarchies',
    allowPlainPassword: 'Config.mailers.*.allowPlainPassword',
    freezeHeader: 'Template.xlsx.freezeHeader',
    pinToFoot: 'Formats.pdf<Helpers>.pinToFoot',
    basePath: 'createHandler(settings).basePath',
    editable: 'new View(definition).editable',
    countDistinct: 'Aggregates.countDistinct',
    tableFooter: 'TableController<Stage>',
    weeklyLimit: 'Timesheet<Specs>.weeklyLimit',
  };
  const copy = folder({ 'package.json': '{"type":"module"}' });
  const dist = join(copy, 'dist');
  cpSync(root('dist'), dist, {
    recursive: true,
    filter: (path) => path.endsWith('.d.ts') || statSync(path).isDirectory(),
  });
  symlinkSync(root('node_modules'), join(copy, 'node_modules'), 'junction');
  const old = new RegExp(`\\b(${Object.keys(renamed).join('|')})\\b`, 'g');
  for (const name of readdirSync(dist, { recursive: true }).filter((each) => each.endsWith('.d.ts')))
    writeFileSync(join(dist, name), readFileSync(join(dist, name), 'utf8').replace(old, '$1Too'));

  const after = new Set(withPublished(reachable, dist));
  const lost = keys.filter((line) => !after.has(line));
  expect(lost.map((line) => line.split(':')[0])).toEqual(expect.arrayContaining(Object.values(renamed)));
  expect(lost.filter((line) => !line.match(old))).toEqual([]);
});
