import { deserialize, serialize } from 'node:v8';
import { pacer } from '../../pace.js';
import { Spool } from '../../spool.js';
import { BATCH_ROWS, type Batch, closingOnError, type Reading } from '../../table/reading.js';
import { blankRow, findColumn } from '../../values/column.js';
import type { WarningHandler } from '../../warnings.js';
import { distinctNames } from '../header.js';
import type { QueryOptions } from './database.js';
import type { Cursor, Field, Tuple } from './driver.js';
import { intakeFor } from './field-intake.js';
import type { Run } from './run.js';

/** The rows of a running statement. It lets go of the connection as soon as the last has come. */
export class Result {
  #done = false;
  #turn: Promise<unknown> = Promise.resolve();
  #parked: { spool: Spool; ends: number[]; next: number } | undefined;
  #failure: unknown;
  readonly #pace = pacer();

  constructor(
    private readonly cursor: Cursor,
    private readonly run: Run,
  ) {
    run.tidy = () => cursor.close();
  }

  get fields(): readonly Field[] {
    return this.cursor.fields;
  }

  /** The next rows, or none at the end. */
  read(): Promise<Tuple[]> {
    return this.#inTurn(async () => {
      if (this.#failure) throw this.#failure;
      const parked = this.#parked;
      if (!parked) return this.#fetch();
      const [start, end] = [parked.ends[parked.next], parked.ends[++parked.next]];
      return start === undefined || end === undefined ? [] : deserialize(await parked.spool.read(start, end - start));
    });
  }

  /** Frees the connection for another statement, by moving the unread rows into a temporary file. */
  park(): void {
    this.#inTurn(async () => {
      if (this.#done) return;
      const [spool, ends] = [new Spool(), [0]];
      this.#parked = { spool, ends, next: 0 };
      for (let rows = await this.#fetch(); rows.length > 0; rows = await this.#fetch()) {
        await spool.append(serialize(rows));
        ends.push(spool.size);
      }
    }).catch((failure: unknown) => {
      this.#failure = failure;
      return this.run.end();
    });
  }

  async close(): Promise<void> {
    this.#done = true;
    await this.run.end();
    await this.#turn;
    this.#parked?.spool.close();
    this.#parked = undefined;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  async #fetch(): Promise<Tuple[]> {
    await this.#pace();
    if (this.#done) return [];
    this.run.checkTime();
    const rows = await this.run.step(() => this.cursor.read());
    this.#done ||= rows.length === 0;
    if (this.#done) await this.run.end();
    return rows;
  }
}

/** Settles the columns from every row if `whole`, and otherwise from the first ones. */
export function readResult(result: Result, whole: boolean, options: QueryOptions, warn: WarningHandler) {
  return closingOnError(result, async (): Promise<Reading> => {
    const first: Tuple[] = [];
    let more = true;
    // Reading just past one batch tells whether there are more, so a short stream is typed as a query is.
    while (more && (whole || first.length <= BATCH_ROWS)) {
      const rows = await result.read();
      for (const row of rows) first.push(row);
      more = rows.length > 0;
    }
    const names = distinctNames(result.fields.map(({ name }) => name));
    const fields = result.fields.map((field, at) => ({ ...field, name: names[at] as string }));
    const types = new Map(Object.entries(options.types ?? {}));
    if (fields.length > 0) for (const name of types.keys()) findColumn(fields, name);
    const cellsAt = (rows: readonly Tuple[], at: number) => rows.map((row) => row[at] ?? null);
    const intakes = fields.map((field, at) =>
      intakeFor(field, cellsAt(first, at), types.get(field.name) ?? options.defaultType, warn),
    );
    const blank = blankRow(fields);
    const convert = (tuples: readonly Tuple[]): Batch => {
      const rows = tuples.map(() => ({ ...blank }));
      intakes.forEach((intake, at) => {
        const [name, values] = [names[at] as string, intake.take(cellsAt(tuples, at))];
        rows.forEach((row, index) => {
          row[name] = values[index] ?? null;
        });
      });
      return rows;
    };
    const head = convert(first.splice(0));
    async function* batches() {
      yield head;
      if (more) for (let rows = await result.read(); rows.length > 0; rows = await result.read()) yield convert(rows);
    }
    return {
      columns: intakes.map(({ column }) => column),
      batches: batches(),
      survey: more ? undefined : { batches: () => [head], exact: true },
      close: () => result.close(),
    };
  });
}
