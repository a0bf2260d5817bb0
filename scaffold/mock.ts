import { readFile } from 'node:fs/promises';
import { extname, isAbsolute, relative, resolve, sep } from 'node:path';
import { fileError } from '../src/errors.js';
import type { ReadOptions } from '../src/sources/options.js';
import { readTable } from '../src/sources/read.js';
import { Table } from '../src/table/table.js';
import type { Column } from '../src/values/column.js';
import type { TypeSpec } from '../src/values/declared.js';
import { literal } from './code.js';
import type { Files } from './write-new.js';

/** The rows that generated code starts from. */
export interface Mock {
  readonly table: Table;
  readonly types: Readonly<Record<string, TypeSpec>>;
  /** The file's place in the project, and how it is read. Without one, the rows are written into the code. */
  readonly file?: { readonly path: string; readonly reading: readonly string[] };
  /** A copy of the file, if the project does not hold it yet. */
  readonly files: Files;
}

const SAMPLE = [
  { item: 'Paper', quantity: 12, amount: 54.6 },
  { item: 'Toner', quantity: 2, amount: 139.8 },
  { item: 'Envelopes', quantity: 5, amount: 21.25 },
];

function typesOf(table: Table): Record<string, TypeSpec> {
  const spec = ({ name, type }: Column) =>
    table.length === 0 || table.rows.some((row) => row[name] === null) ? `${type}?` : type;
  return Object.fromEntries(table.columns.map((column) => [column.name, spec(column) as TypeSpec]));
}

export function sampleMock(): Mock {
  const table = Table.from(SAMPLE) as Table;
  return { table, types: typesOf(table), files: new Map() };
}

/** A path as a relative URL, in which `#`, `?` and `%` would mean something else. */
export function urlPath(from: string, to: string): string {
  const path = relative(from, to)
    .split(sep)
    .map((part) => part.replace(/[%#?\\\s]/g, encodeURIComponent))
    .join('/');
  return path.startsWith('../') ? path : `./${path}`;
}

export async function fileMock(file: string, options: ReadOptions, project: string, name: string): Promise<Mock> {
  const inferred = await readTable(file, options);
  const tolerant = Object.entries(options.types ?? {}).filter(([, spec]) => Object(spec).tolerant);
  const { types: _, defaultType, onWarning: _warn, ...reading } = options;
  const loose = (spec: TypeSpec) => (Object(defaultType).tolerant ? { type: spec, tolerant: true } : spec);
  const types = Object.fromEntries([
    ...Object.entries(typesOf(inferred)).map(([key, spec]) => [key, loose(spec)]),
    ...tolerant,
  ]);
  // Read as the generated code will read it, so that the figures in its test are those that it gets.
  const table = (await readTable(file, { ...reading, types, onWarning() {} })) as Table;

  const within = relative(project, file);
  const path = within.startsWith(`..${sep}`) || isAbsolute(within) ? `data/${name}${extname(file)}` : within;
  const bytes = await readFile(file).catch((cause: unknown) => Promise.reject(fileError('read', file, cause)));
  const present = await readFile(resolve(project, path)).catch(() => undefined);
  const settings = Object.entries(reading).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${literal(value)}`,
  );
  return {
    table,
    types,
    file: { path: resolve(project, path), reading: settings },
    files: new Map(present?.equals(bytes) ? [] : [[path, bytes]]),
  };
}
