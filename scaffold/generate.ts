import { dirname, join, posix, relative, resolve, sep } from 'node:path';
import { loadProject, type Project } from '../src/config.js';
import { TallypressError } from '../src/errors.js';
import { allFormats, formatNameShape } from '../src/render/format.js';
import { loadRegistry } from '../src/report/registry.js';
import type { ReadOptions } from '../src/sources/options.js';
import { declare } from '../src/values/declared.js';
import { styles } from '../templates/styles.js';
import { fill, literal, propertyName } from './code.js';
import { firstLayout } from './first-layout.js';
import { fileMock, type Mock, sampleMock, urlPath } from './mock.js';
import { asciiName, plainName, titleOf } from './names.js';
import { writeNew } from './write-new.js';

export type Kind = 'report' | 'controller' | 'formatter' | 'template' | 'format';

interface Generated {
  /** The name that it got, which is plainer than some that are given. */
  readonly name: string;
  /** Absolute, the main one first. */
  readonly files: readonly string[];
  /** What the config lacks for it to be found by name. */
  readonly note: string | undefined;
}

const VALUE_TYPES = {
  text: 'string',
  integer: 'number',
  decimal: 'number',
  bigdecimal: 'string',
  float: 'number',
  boolean: 'boolean',
  date: 'string',
  datetime: 'string | Date',
  duration: 'number',
};

/** Adds a file of that kind and its test to the project. `from` is a mock file, which is read as `reading` says. */
export async function generate(
  kind: Kind,
  given: string,
  from: string | undefined,
  reading: ReadOptions,
): Promise<Generated> {
  const project = await loadProject();
  const name = kind === 'format' ? formatName(given) : plainName(given);
  if (kind === 'report') await assertNoReport(name, project);
  const mock = from === undefined ? sampleMock() : await fileMock(from, reading, project.folder, name);
  const folder = folderFor(kind, project);
  const main = posix.join(folder, `${name}.ts`);
  const values = {
    ...describe(mock),
    name,
    title: titleOf(given),
    base: Object.hasOwn(styles, name) ? name : 'default',
    module: urlPath(join(project.folder, 'test'), resolve(project.folder, main)),
  };
  const urlFrom = (place: string) => mock.file && urlPath(resolve(project.folder, place), mock.file.path);
  const files = new Map<string, string | Uint8Array>([
    [main, fill(`generate/${kind}.ts.hbs`, { ...values, url: urlFrom(folder) })],
    [`test/${name}.${kind}.test.ts`, fill(`generate/${kind}.test.ts.hbs`, { ...values, url: urlFrom('test') })],
    ...mock.files,
  ]);
  writeNew(project.folder, files, 'Give another name, or move what is there.');
  return {
    name,
    files: [...files.keys()].map((file) => resolve(project.folder, file)),
    note: noteOn(kind, main, project),
  };
}

function describe({ table, types, file }: Mock) {
  const { groupBy, summed, landscape } = firstLayout(table);
  const fields = Object.entries(types).map(([name, spec]) => {
    const { type, nullable, tolerant } = declare(spec);
    const choices = [VALUE_TYPES[type], ...(tolerant ? ['string'] : []), ...(nullable ? ['null'] : [])];
    return `${propertyName(name)}: ${[...new Set(choices)].join(' | ')};`;
  });
  // For a column such as "constructor", TypeScript would take what every object inherits for its total.
  const inherited = Object.keys(types).filter((name) => name in {});
  const totals = [...inherited.map((name) => [name, undefined]), ...summed.map((name) => [name, 'sum'])];
  return {
    types,
    fields,
    readsFile: file !== undefined,
    sample: table.rows,
    reading: ['types', ...(file?.reading ?? [])].join(', '),
    grouping: groupBy === undefined ? '' : `.groupBy(${literal(groupBy)})`,
    totals: summed.length > 0 && Object.fromEntries(totals),
    landscape,
    rowCount: table.length,
    // Reading a CSV file passes over a row with nothing in it.
    filledCount: table.rows.filter((row) => Object.values(row).some((cell) => String(cell ?? '').trim() !== '')).length,
    columnCount: table.columns.length,
  };
}

/** A format's name is also an extension, and a key in templates and calls. */
function formatName(given: string): string {
  const ascii = asciiName(plainName(given));
  const taken = allFormats().find(({ name, extensions }) => name === ascii || extensions.includes(ascii));
  if (taken || ascii === '') {
    const fault = taken
      ? `"${ascii}" already stands for the format "${taken.name}"`
      : "A format's name needs a Latin letter or a digit";
    throw new TallypressError('INVALID_OPTIONS', `${fault}. Give another name.`);
  }
  return formatNameShape.accepts(ascii) ? ascii : `format-${ascii}`;
}

async function assertNoReport(name: string, project: Project): Promise<void> {
  const other = (await loadRegistry(project)).reports.find(({ report }) => report.name === name);
  if (!other) return;
  const message = `Nothing was written, since "${other.file ?? project.file}" already has a report "${name}". Give another name.`;
  throw new TallypressError('INVALID_OPTIONS', message, { file: other.file });
}

function folderFor(kind: Kind, { config, folder }: Project): string {
  const isFolder = (source: unknown) => typeof source === 'string' && !/\.[cm]?[jt]s$/.test(source);
  const own = kind === 'report' ? ([config.reports].flat().find(isFolder) as string | undefined) : undefined;
  return own === undefined ? `${kind}s` : relative(folder, resolve(folder, own)).replaceAll(sep, '/');
}

function noteOn(kind: Kind, main: string, { config, folder }: Project): string | undefined {
  if (kind === 'controller' || kind === 'formatter') return undefined;
  const [key, sources] =
    kind === 'report' ? ['reports', config.reports ?? 'reports'] : ['plugins', config.plugins ?? []];
  const paths = [main, dirname(main)].map((path) => resolve(folder, path));
  if ([sources].flat().some((source) => typeof source === 'string' && paths.includes(resolve(folder, source))))
    return undefined;
  return `To use it by name, add './${dirname(main)}' to \`${key}\` in tallypress.config.ts.`;
}
