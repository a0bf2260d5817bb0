import { existsSync } from 'node:fs';
import type * as Duck from '@duckdb/node-api';
import { messageOf, TallypressError } from '../../../errors.js';
import { lazyPackage } from '../../../lazy.js';
import { asText } from '../../../values/convert.js';
import {
  beginOn,
  type Connection,
  type Cursor,
  type Driver,
  type Field,
  type FieldType,
  mend,
  type Statement,
  shortFloat,
} from '../driver.js';

const duck = lazyPackage<typeof Duck>('@duckdb/node-api');

/** `file` is an absolute path, or undefined for a database in memory. */
export function duckdbDriver(file: string | undefined): Driver {
  const label = `duckdb:${file ?? ':memory:'}`;
  let opening: Promise<Duck.DuckDBInstance> | undefined;
  let created = false;
  const open = async () => {
    const { DuckDBInstance } = duck();
    // Left to itself, DuckDB downloads any extension that a query calls for.
    const settings = { autoinstall_known_extensions: 'false' };
    created = file !== undefined && !existsSync(file);
    try {
      // Two instances on one file would overwrite each other's changes.
      return await (file ? DuckDBInstance.fromCache(file, settings) : DuckDBInstance.create(':memory:', settings));
    } catch (cause) {
      opening = undefined;
      throw new TallypressError('CONNECTION_FAILED', `Cannot open ${label}: ${messageOf(cause)}`, { file, cause });
    }
  };
  const explain = (error: unknown) => {
    const hint = 'The file did not exist, and was created empty. Check its path.';
    throw created && /Table with name/.test(messageOf(error)) ? Object.assign(error as Error, { hint }) : error;
  };
  return {
    dialect: 'duckdb',
    label,
    // Each running statement takes one of Node's four worker threads, which files need too.
    limit: 3,
    async connect() {
      opening ??= open();
      const client = await (await opening).connect();
      await client.run("set TimeZone = 'UTC'");
      return duckdbConnection(client, explain);
    },
    close: async () => (await opening?.catch(() => undefined))?.closeSync(),
  };
}

function duckdbConnection(client: Duck.DuckDBConnection, explain: (error: unknown) => never): Connection {
  let reusable = true;
  let running: Promise<unknown> | undefined;
  const track = <T>(work: Promise<T>) => {
    running = work
      .catch(() => {})
      .then(() => {
        running = undefined;
      });
    return work.catch(explain);
  };
  const connection: Connection = {
    get reusable() {
      return reusable;
    },
    open(statement, whole) {
      const cursor = duckdbCursor(client, statement, whole);
      return Object.assign(Object.create(cursor) as Cursor, { read: () => track(cursor.read()) });
    },
    execute: async (statement) => (await track(client.run(statement.sql, ...bound(statement)))).rowsChanged,
    begin: () => beginOn(connection, 'duckdb'),
    async cancel() {
      // An interruption is forgotten if it comes while the statement is still being prepared.
      const timer = setInterval(() => client.interrupt(), 10);
      await running;
      clearInterval(timer);
    },
    async close() {
      if (!reusable) return;
      reusable = false;
      if (running) await running;
      client.closeSync();
    },
  };
  return connection;
}

function duckdbCursor(client: Duck.DuckDBConnection, statement: Statement, whole: boolean): Cursor {
  let result: Duck.DuckDBResult | undefined;
  let fields: Field[] = [];
  let menders: (((cell: never) => unknown) | undefined)[] = [];
  let ended = false;
  return {
    get fields() {
      return fields;
    },
    async read() {
      if (!result) {
        const opened = await client[whole ? 'run' : 'stream'](statement.sql, ...bound(statement));
        fields = opened.columnTypes().map((type, at) => ({ name: opened.columnName(at), ...fieldType(type) }));
        menders = opened.columnTypes().map(mender);
        result = opened;
      }
      const chunk = await result.fetchChunk();
      ended = !chunk || chunk.rowCount === 0;
      return mend(chunk?.getRows() ?? [], menders);
    },
    async close() {
      // A stream's transaction stays open until the connection's next statement.
      if (result && !whole && !ended) await client.run('select 1');
    },
  };
}

function bound({ parameters }: Statement): [Duck.DuckDBValue[]?, Duck.DuckDBType[]?] {
  if (parameters.length === 0) return [];
  return [parameters.map(duckdbValue), parameters.map(typeOf)];
}

function duckdbValue(value: unknown): Duck.DuckDBValue {
  if (Array.isArray(value)) return duck().listValue(value.map(duckdbValue));
  if (value instanceof Date) return duck().timestampTZValue(BigInt(value.getTime()) * 1000n);
  return value instanceof Uint8Array ? duck().blobValue(value) : (value as Duck.DuckDBValue);
}

function typeOf(value: unknown): Duck.DuckDBType {
  const types = duck();
  if (Array.isArray(value)) {
    const items = value.filter((item) => item !== null).map(typeOf);
    const widest = [types.DOUBLE, types.BIGINT].find((type) => items.includes(type));
    return types.LIST(widest ?? items[0] ?? types.VARCHAR);
  }
  if (value instanceof Date) return types.TIMESTAMPTZ;
  if (value instanceof Uint8Array) return types.BLOB;
  if (typeof value === 'number') {
    return (value | 0) === value ? types.INTEGER : Number.isSafeInteger(value) ? types.BIGINT : types.DOUBLE;
  }
  if (typeof value === 'bigint') return types.HUGEINT;
  if (typeof value === 'boolean') return types.BOOLEAN;
  return value === null ? types.SQLNULL : types.VARCHAR;
}

const nameOf = (type: Duck.DuckDBType) => duck().DuckDBTypeId[type.typeId];

function fieldType(type: Duck.DuckDBType): FieldType {
  const name = nameOf(type);
  if (name === 'DECIMAL') return { type: 'decimal', scale: (type as Duck.DuckDBDecimalType).scale };
  if (/INT$|INTEGER$|^BIGNUM$/.test(name)) return { type: 'integer' };
  if (name.startsWith('TIMESTAMP')) return { type: 'datetime', instant: name === 'TIMESTAMP_TZ' };
  if (name === 'INTERVAL') return { type: 'duration', loose: true };
  const others: Record<string, Field['type']> = {
    BOOLEAN: 'boolean',
    FLOAT: 'float',
    DOUBLE: 'float',
    DATE: 'date',
    TIME: 'duration',
    TIME_NS: 'duration',
  };
  return { type: others[name] ?? 'text' };
}

function mender(type: Duck.DuckDBType): ((cell: never) => unknown) | undefined {
  const name = nameOf(type);
  if (name === 'FLOAT') return shortFloat;
  return /INT$|INTEGER$|^(DOUBLE|BOOLEAN|VARCHAR|ENUM)$/.test(name) ? undefined : plainCell;
}

function plainCell(cell: Duck.DuckDBValue): unknown {
  const api = duck();
  if (typeof cell !== 'object' || cell === null) return cell;
  if (cell instanceof api.DuckDBBlobValue) return Buffer.from(cell.bytes);
  // Its own text is in the machine's time zone.
  if (cell instanceof api.DuckDBTimestampTZValue)
    return `${api.timestampValue(cell.micros)}${cell.isFinite ? 'Z' : ''}`;
  if (cell instanceof api.DuckDBDateValue && !cell.isFinite) return cell.days > 0 ? 'infinity' : '-infinity';
  return 'items' in cell || 'entries' in cell ? asJson(cell) : String(cell);
}

/** Numbers keep their digits. */
function asJson(cell: Duck.DuckDBValue): string {
  if (typeof cell === 'bigint' || cell instanceof duck().DuckDBDecimalValue) return String(cell);
  if (typeof cell === 'number' && !Number.isFinite(cell)) return `"${cell}"`;
  if (typeof cell !== 'object' || cell === null) return JSON.stringify(cell);
  if ('items' in cell) return `[${cell.items.map(asJson)}]`;
  const text = (value: Duck.DuckDBValue) => JSON.stringify(asText(plainCell(value)));
  if (!('entries' in cell)) return text(cell);
  const pairs = Array.isArray(cell.entries)
    ? cell.entries
    : Object.entries(cell.entries).map(([key, value]) => ({ key, value }));
  return `{${pairs.map(({ key, value }) => `${text(key)}:${asJson(value)}`)}}`;
}
