import type { Command } from 'commander';
import { connect } from '../src/sources/sql/connect.js';
import { type ReadFlags, readOptions } from './read-flags.js';

export interface QueryFlags {
  db?: string;
  sql?: string;
}

const FOR_FILES = ['sheet', 'inputFormat', 'dateOrder', 'decimalMark', 'header', 'separator', 'encoding', 'null'];

export function addQueryFlags(command: Command): Command {
  return command
    .optionsGroup('From a database, in place of a file:')
    .option('--db <url|name>', 'a URL, or a name from the config file (default: its default, or DATABASE_URL)')
    .option('--sql <text|file>', 'a query, or a .sql file that holds one');
}

/** Refuses flags that would otherwise be ignored. */
export function checkQueryFlags(file: string | undefined, flags: QueryFlags, command: Command): void {
  if (flags.sql === undefined) {
    if (flags.db !== undefined) command.error('error: --db needs a query; give one with --sql');
    return;
  }
  if (file !== undefined) command.error('error: name a file or give --sql, not both');
  const idle = command.options.find(
    (option) => FOR_FILES.includes(option.attributeName()) && option.attributeName() in flags,
  );
  if (idle) command.error(`error: ${idle.long} is for reading files, and has no meaning with --sql`);
}

/** The rows are scanned, as a file's are, so that no late value can contradict its column. */
export async function openQuery(sql: string, flags: QueryFlags & ReadFlags) {
  const db = await connect(flags.db);
  const { types, defaultType } = readOptions(flags);
  return { rows: db.stream(sql, [], { types, defaultType, scan: true }), close: () => db.close() };
}
