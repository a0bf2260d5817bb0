import type * as Duck from '@duckdb/node-api';
import { lazyPackage } from '../../../lazy.js';
import { asText } from '../../../values/convert.js';
import { type Field, type FieldType, type Statement, shortFloat } from '../driver.js';

export const duck = lazyPackage<typeof Duck>('@duckdb/node-api');

export function bound({ parameters }: Statement): [Duck.DuckDBValue[]?, Duck.DuckDBType[]?] {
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

export function fieldType(type: Duck.DuckDBType): FieldType {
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

export function mender(type: Duck.DuckDBType): ((cell: never) => unknown) | undefined {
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
