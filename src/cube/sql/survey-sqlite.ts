import { TallypressError } from '../../errors.js';
import { capital } from '../../labels.js';
import { isNumeric } from '../../values/column.js';
import { EXPECTED, FEW_PLACES } from '../../values/convert.js';
import type { WarningHandler } from '../../warnings.js';
import type { Field } from '../definition/model.js';
import type { FieldType } from '../engine.js';
import { isTime, mixedClocks } from '../field-types.js';
import { type Fragment, raw, sql } from './kysely.js';
import { sqliteHasOffset, sqliteSeconds } from './sqlite-time.js';

/** Aggregates to ask of a field's values, and what their answers say of its type. */
export interface Survey {
  readonly asks: readonly Fragment[];
  conclude(answers: number[]): FieldType;
}

/** SQLite enforces no types and gives an expression none, so the values decide, as they do for a Table. */
export function surveySqlite(field: Field, x: Fragment, declared: FieldType, warn: WarningHandler): Survey {
  const count = (condition: Fragment) => sql`count(case when ${condition} then 1 end)`;
  const isNumber = sql`typeof(${x}) in ('integer', 'real')`;
  const digits = sql`printf('%.15g', ${x})`;
  const unit = raw(`1e${declared.scale ?? 0}`);
  const places = sql`case when typeof(${x}) <> 'real' or round(${x} * ${unit}) / ${unit} = ${x} then 0
    when instr(${digits}, 'e-') then length(rtrim(printf('%.30f', ${x}), '0')) - 2
    when instr(${digits}, '.') then length(${digits}) - instr(${digits}, '.') else 0 end`;
  // 1 is a day, 2 a reading of a wall clock, 3 an instant.
  const clock = sql`case when length(${x}) = 10 then 1 when ${sqliteHasOffset(x)} then 3 else 2 end`;
  const dated = sql`${x} glob '[0-9][0-9][0-9][0-9]-*'`;
  const asks = [
    sql`count(${x})`,
    count(isNumber),
    sql`max(${places})`,
    sql`max(case when ${isNumber} then abs(cast(${x} as real)) end)`,
    sql`count(${sqliteSeconds(x)})`,
    sql`min(case when ${dated} then ${clock} end)`,
    sql`max(case when ${dated} then ${clock} end)`,
  ];
  function conclude([filled = 0, numbers = 0, places = 0, largest = 0, times = 0, least = 0, most = 0]: number[]) {
    const fitting = (fit: number, type: FieldType): FieldType => {
      const message = `${capital(field.owner)} has ${filled - fit} values that are not ${EXPECTED[type.type]}. They count as empty.`;
      if (fit < filled) warn({ code: 'ODD_CELL', message, column: field.column });
      return type;
    };
    if (filled === 0) {
      const unknown = declared.type === 'text' && (field.declared?.type ?? field.needs);
      return unknown ? { type: unknown === 'time' ? 'date' : unknown === 'number' ? 'integer' : unknown } : declared;
    }
    if (field.declared?.type === 'text') return { type: 'text' };
    if (numbers === filled || (numbers > 0 && (isNumeric(declared.type) || field.needs === 'number'))) {
      const type = numberType(declared, places, largest);
      const scale = field.declared?.scale ?? type.scale ?? 0;
      if ((field.declared ?? type).type !== 'float' && largest * 10 ** scale >= 2 ** 63) {
        const message = `${capital(field.owner)} has values too large for SQLite to add exactly. Give it \`valueType: 'float'\`.`;
        throw new TallypressError('INEXACT_NUMBER', message, { column: field.column });
      }
      return fitting(numbers, type);
    }
    if (times === filled || (times > 0 && (isTime(declared.type) || field.needs === 'time'))) {
      if (most === 3 && least < 3 && !field.utc) throw mixedClocks(field);
      const days = most === 1 && declared.type !== 'datetime';
      return fitting(times, days ? { type: 'date' } : { type: 'datetime', instant: most === 3 });
    }
    return { type: 'text' };
  }
  return { asks, conclude: conclude as Survey['conclude'] };
}

function numberType({ type, scale = 0 }: FieldType, places: number, largest: number): FieldType {
  if (type === 'boolean' && places === 0 && largest <= 1) return { type };
  if (type === 'float' || places > Math.max(scale, FEW_PLACES)) return { type: 'float' };
  return places === 0 && type !== 'decimal' ? { type: 'integer' } : { type: 'decimal', scale: Math.max(scale, places) };
}
