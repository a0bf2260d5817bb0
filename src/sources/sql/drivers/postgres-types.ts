import type { Field, FieldType } from '../driver.js';

interface PostgresField {
  readonly name: string;
  readonly dataTypeID: number;
  readonly dataTypeModifier: number;
}

const [BOOL, BYTEA, NUMERIC] = [16, 17, 1700];

/** By the ids of pg_type, which are fixed for the built-in types. */
const TYPES: Record<number, FieldType> = {
  [BOOL]: { type: 'boolean' },
  20: { type: 'integer' },
  21: { type: 'integer' },
  23: { type: 'integer' },
  26: { type: 'integer' },
  700: { type: 'float' },
  701: { type: 'float' },
  1082: { type: 'date' },
  1083: { type: 'duration' },
  1114: { type: 'datetime' },
  1184: { type: 'datetime', instant: true },
  1186: { type: 'duration', loose: true },
};

export function postgresField({ name, dataTypeID: id, dataTypeModifier: modifier }: PostgresField): Field {
  if (id !== NUMERIC) return { name, type: 'text', ...TYPES[id] };
  // The scale is the modifier's low 11 bits, with a sign.
  return { name, type: 'decimal', scale: modifier < 0 ? undefined : Math.max(0, ((modifier - 4) << 21) >> 21) };
}

const asIs = (text: string) => text;
const quoted = (text: string) => JSON.stringify(text);
const numeral = (text: string) => (/\d$/.test(text) ? text : quoted(text));

const arraysOf = (ids: number[], item: (text: string) => string) =>
  ids.map((id) => [id, (text: string) => arrayAsJson(text, item)] as const);

const PARSERS = new Map<number, (text: string) => unknown>([
  [BOOL, (text) => text === 't'],
  [BYTEA, (text) => (text.startsWith('\\x') ? Buffer.from(text.slice(2), 'hex') : text)],
  ...arraysOf([1000], (text) => String(text === 't')),
  ...arraysOf([1005, 1007, 1016, 1021, 1022, 1028, 1231], numeral),
  ...arraysOf([199, 3807], asIs),
  ...arraysOf([1003, 1009, 1014, 1015, 1041, 1115, 1182, 1183, 1185, 1187, 2951], quoted),
]);

/** Given with each query, so that the parsers which `pg` shares with the rest of the program stay as they are. */
export const postgresParsers = { getTypeParser: (id: number) => PARSERS.get(id) ?? asIs };

/** Rewrites `{1,NULL}` as `[1,null]`. Numbers keep their digits. */
function arrayAsJson(text: string, item: (text: string) => string): string {
  // Bounds, as in `[0:1]={1,2}`, have no place in JSON.
  if (text.startsWith('[')) return text;
  return text.replace(/"((?:[^"\\]|\\.)*)"|[^{},]+|[{}]/gs, (token, inner?: string) => {
    if (inner !== undefined) return item(inner.replace(/\\(.)/gs, '$1'));
    if (token === '{' || token === '}') return token === '{' ? '[' : ']';
    return token === 'NULL' ? 'null' : item(token);
  });
}

/** `pg` would write a Date in the machine's time zone. */
export function postgresValue(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(postgresValue);
  return value instanceof Date ? value.toISOString() : value;
}
