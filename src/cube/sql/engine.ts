import { TallypressError } from '../../errors.js';
import type { AnyRow, Value } from '../../values/column.js';
import { type Field, joinsOf, type Model } from '../definition/model.js';
import { type Engine, type Group, grainOf, type Part, type Raw, type Slot, type Tallies } from '../engine.js';
import { tooManyRows } from '../field-types.js';
import { KeyIndex } from '../key-index.js';
import type { Test } from '../query/checked.js';
import { checkJoins, describe } from './describe.js';
import { Operand } from './operand.js';
import type { Runner } from './schema.js';
import { keysFor, type Request, statementFor } from './statement.js';

/** The database does the grouping. Only groups come back. */
export async function sqlEngine(
  runner: Runner,
  model: Model,
  fields: readonly Field[],
  tests: readonly Test[],
): Promise<Engine> {
  const { dialect } = runner;
  await checkJoins(runner, model, joinsOf([...fields, ...tests.map(({ filter }) => filter)]));
  const described = [...(await describe(runner, model, fields))];
  const operands = new Map(described.map(([field, each]) => [field, new Operand(each, dialect)]));
  const operandOf = (field: Field) => operands.get(field) as Operand;

  function keyReader({ field, cuts }: Slot, at: number): (row: AnyRow) => Value {
    const name = `s${at}`;
    if (!cuts) return (row) => operandOf(field).decode(row[name] ?? null);
    if (cuts.overlap) return (row) => Number(row[name]);
    const bins = new Map(cuts.runs.map(([cell], bin) => [cell, bin]));
    return (row) => bins.get(Number(row[name])) as number;
  }

  function partOf({ kind, field }: Part, cell: Value): Raw {
    if (kind === 'count' || kind === 'distinct') return Number(cell);
    const operand = operandOf(field as Field);
    if (cell === null) return undefined;
    return kind === 'sum' && operand.kind === 'units' ? operand.exact(cell as string) : operand.decode(cell);
  }

  async function checkedStatement(request: Request) {
    for (const { join, name } of keysFor(request, model)) {
      const table = join?.table ?? model.from;
      if ((await runner.columnsOf(table)).some((column) => column.name === name)) continue;
      const message = `"${table}" has no column "${name}". A to-many join needs its primary key, so as to count each row once. Name it as \`key\`.`;
      throw new TallypressError('UNKNOWN_COLUMN', message, { column: name });
    }
    return statementFor(request, { model, dialect, operandOf });
  }

  async function rowsFor(request: Request): Promise<readonly AnyRow[]> {
    const { statement, types } = await checkedStatement(request);
    const { rows } = await runner.run(statement, types);
    if (rows.length > request.most) throw tooManyRows(request.most);
    return rows;
  }

  return {
    typeOf: (field) => operandOf(field).type,
    async gather(selection, slots, all, most) {
      const readers = slots.map(keyReader);
      const groups = new KeyIndex<Group>();
      for (const parts of batchesOf(all)) {
        const places = parts.map((part) => all.indexOf(part));
        for (const row of await rowsFor({ selection, slots, parts, most })) {
          const keys = readers.map((read) => read(row));
          const raws = groups.entry(keys, () => ({ keys, parts: [] })).parts;
          for (const [at, part] of parts.entries()) {
            const [place, cell] = [places[at] as number, row[`p${at}`] ?? null];
            if (part.kind !== 'values') raws[place] = partOf(part, cell);
            else if (row.v0 !== null) {
              raws[place] ??= [];
              (raws[place] as Tallies).push([operandOf(part.field as Field).decode(row.v0 as Value), Number(cell)]);
            }
          }
        }
      }
      return groups.entries;
    },
    async sift(selection, slots, parts, see) {
      const readers = slots.map(keyReader);
      const { statement, types } = await checkedStatement({ selection, slots, parts, most: Number.POSITIVE_INFINITY });
      const groupOf = (row: AnyRow): Group => ({
        keys: readers.map((read) => read(row)),
        parts: parts.map((part, at) => partOf(part, row[`p${at}`] ?? null)),
      });
      await runner.pass(statement, types, (rows) => see(rows.map(groupOf)));
    },
  };
}

/** Parts share a statement if they take the same rows, so one's to-many join never multiplies another's. */
function batchesOf(parts: readonly Part[]): Part[][] {
  const batches = new KeyIndex<Part[], unknown>();
  for (const part of parts) {
    const grain = JSON.stringify(grainOf(part).map(({ name }) => name));
    batches.entry([part.kind === 'values' ? part : grain], () => []).push(part);
  }
  return batches.entries;
}
