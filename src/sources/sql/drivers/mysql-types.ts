import { type Field, type FieldType, shortFloat } from '../driver.js';

export interface MysqlField {
  readonly name: string;
  readonly columnType?: number | undefined;
  readonly columnLength?: number | undefined;
  readonly decimals?: number | undefined;
}

/** Makes mysql2 hand over dates, JSON and long numbers as the server wrote them. */
export const MYSQL_RAW = {
  rowsAsArray: true,
  dateStrings: true,
  supportBigNumbers: true,
  bigNumberStrings: true,
  jsonStrings: true,
  decimalNumbers: false,
};

const [TINY, FLOAT, BIT] = [1, 4, 16];

/** By the type codes of the protocol. */
const TYPES: Record<number, FieldType> = {
  0: { type: 'decimal' },
  [TINY]: { type: 'integer' },
  2: { type: 'integer' },
  3: { type: 'integer' },
  [FLOAT]: { type: 'float' },
  5: { type: 'float' },
  7: { type: 'datetime', instant: true },
  8: { type: 'integer' },
  9: { type: 'integer' },
  10: { type: 'date' },
  11: { type: 'duration' },
  12: { type: 'datetime' },
  13: { type: 'integer' },
  14: { type: 'date' },
  [BIT]: { type: 'integer' },
  246: { type: 'decimal' },
};

export function mysqlField({ name, columnType = -1, columnLength, decimals = 0 }: MysqlField): Field {
  // BOOLEAN is another name for TINYINT(1), which can hold more than 0 and 1.
  if ((columnType === TINY || columnType === BIT) && columnLength === 1) return { name, type: 'boolean', loose: true };
  const known = TYPES[columnType] ?? { type: 'text' };
  return { name, ...known, scale: known.type === 'decimal' && decimals <= 38 ? decimals : undefined };
}

export function mysqlMender({ columnType }: MysqlField): ((cell: never) => unknown) | undefined {
  if (columnType === BIT) return (bytes: Buffer) => BigInt(`0x0${bytes.toString('hex')}`);
  return columnType === FLOAT ? shortFloat : undefined;
}

/** The session is in UTC. */
export function mysqlValue(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString().slice(0, -1).replace('T', ' ');
  return value instanceof Uint8Array ? Buffer.from(value) : value;
}
