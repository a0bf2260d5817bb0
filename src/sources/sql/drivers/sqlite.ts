import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { messageOf, TallypressError } from '../../../errors.js';
import { lazyPackage } from '../../../lazy.js';
import { BATCH_ROWS } from '../../../table/reading.js';
import {
  BEGIN,
  type Connection,
  type Cursor,
  type Driver,
  type Field,
  type FieldType,
  type Statement,
  type Tuple,
} from '../driver.js';

interface Handle {
  readonly inTransaction: boolean;
  prepare(sql: string): Prepared;
  exec(sql: string): void;
  interrupt(): void;
  close(): void;
}

interface Prepared {
  raw(on: boolean): Prepared;
  safeIntegers(on: boolean): Prepared;
  columns(): { name: string; type: string | null }[];
  iterate(values: unknown[]): Iterator<Tuple>;
}

const libsql = lazyPackage<new (path: string) => Handle>('libsql');

const LOCK_WAIT_MS = 5000;

/** `file` is an absolute path, or undefined for a database in memory. */
export function sqliteDriver(file: string | undefined): Driver {
  // Unlike ":memory:", this can be opened twice, which a snapshot needs.
  const path = file ?? `file:/${randomUUID()}?vfs=memdb`;
  let keeper: Handle | undefined;
  return {
    dialect: 'sqlite',
    label: `sqlite:${file ?? ':memory:'}`,
    // With a second connection, an open stream would lock out every write.
    limit: 1,
    async connect() {
      if (file === undefined) keeper ??= new (libsql())(path);
      return new SqliteConnection(path, () => file !== undefined && !existsSync(file));
    },
    close: async () => keeper?.close(),
  };
}

class SqliteConnection implements Connection {
  reusable = true;
  #handle: Handle;
  /** Until its file exists, an empty database stands in, so that a query never creates one. */
  #standIn = false;
  #cancelled = false;

  constructor(
    private readonly path: string,
    private readonly missing: () => boolean,
  ) {
    this.#handle = this.#open(false);
  }

  open({ sql, parameters }: Statement): Cursor {
    let fields: Field[] = [];
    let rows: Iterator<Tuple> | undefined;
    let unfinished = false;
    const next = () => {
      const batch: Tuple[] = [];
      while (unfinished && batch.length < BATCH_ROWS) {
        unfinished = false;
        const row = (rows as Iterator<Tuple>).next();
        if (row.done) break;
        unfinished = true;
        batch.push(row.value.map(narrow));
      }
      return batch;
    };
    const first = (handle: Handle) => {
      const prepared = prepare(handle, sql);
      fields = prepared.columns().map(({ name, type }) => ({ name, ...declaredType(type ?? '') }));
      rows = prepared.iterate(parameters.map(sqliteValue));
      unfinished = true;
      return next();
    };
    return {
      fields: () => fields,
      read: async () => (rows ? next() : this.#patiently(false, first)),
      close: async () => {
        if (!unfinished) return;
        // libsql cannot reset a statement. One that is interrupted ends at its next step, and lets go of its lock.
        this.#handle.interrupt();
        try {
          while (next().length > 0);
        } catch {
          // That is the interruption.
        }
      },
    };
  }

  async execute({ sql, parameters, script }: Statement): Promise<number> {
    const count = (handle: Handle, name: string) => Number(drain(prepare(handle, `select ${name}()`), [])?.[0]);
    return this.#patiently(true, (handle) => {
      const before = count(handle, 'total_changes');
      if (script) runScript(handle, sql);
      else drain(prepare(handle, sql), parameters.map(sqliteValue));
      const all = count(handle, 'total_changes') - before;
      // The total counts what triggers do, but changes() stays as it was after a statement such as CREATE.
      return script || all === 0 ? all : count(handle, 'changes');
    });
  }

  async begin() {
    await this.#patiently(false, (handle) => {
      if (handle.inTransaction) handle.exec('rollback');
      for (const sql of ['pragma query_only = on', ...BEGIN.sqlite]) drain(prepare(handle, sql), []);
    });
    return async () => this.#handle.inTransaction && this.#handle.exec('rollback');
  }

  async cancel(): Promise<void> {
    this.#cancelled = true;
  }

  async close(): Promise<void> {
    if (this.reusable) this.#handle.close();
    this.reusable = false;
  }

  #open(create: boolean): Handle {
    const Sqlite = libsql();
    const standIn = !create && this.missing();
    try {
      const handle = new Sqlite(standIn ? ':memory:' : this.path);
      if (standIn) handle.exec('pragma query_only = on');
      this.#standIn = standIn;
      return handle;
    } catch (cause) {
      const message = `Cannot open the SQLite database "${this.path}". Check that it is a file, in a folder that exists and may be used.`;
      throw new TallypressError('CONNECTION_FAILED', message, { file: this.path, cause });
    }
  }

  /** Waits for a lock between tries. SQLite's own wait would block the thread, and with it whoever holds the lock. */
  async #patiently<Result>(create: boolean, work: (handle: Handle) => Result): Promise<Result> {
    if (this.#standIn && !this.#handle.inTransaction && (create || !this.missing())) {
      const standIn = this.#handle;
      this.#handle = this.#open(true);
      standIn.close();
    }
    this.#cancelled = false;
    for (const deadline = performance.now() + LOCK_WAIT_MS; ; await setTimeout(20)) {
      try {
        return work(this.#handle);
      } catch (cause) {
        const locked = (cause as { code?: string }).code === 'SQLITE_BUSY';
        if (locked && !this.#cancelled && performance.now() < deadline) continue;
        throw this.#explained(cause, locked);
      }
    }
  }

  #explained(cause: unknown, locked: boolean): unknown {
    if (this.#standIn && /no such table|readonly/.test(messageOf(cause))) {
      const message = `There is no SQLite database "${this.path}" (${messageOf(cause)}). Check the path, or create it with execute().`;
      return new TallypressError('FILE_NOT_FOUND', message, { file: this.path, cause });
    }
    const hint =
      'A snapshot or another program is using it. With "pragma journal_mode = wal", readers of a file block no writer.';
    return locked ? Object.assign(cause as Error, { hint }) : cause;
  }
}

/** A script cannot be tried again, since a part of it may have run. So the lock is tested first. */
function runScript(handle: Handle, sql: string): void {
  const outside = !handle.inTransaction;
  if (outside) handle.exec('begin exclusive; rollback');
  try {
    handle.exec(sql);
  } catch (cause) {
    if (outside && handle.inTransaction) handle.exec('rollback');
    throw new Error(messageOf(cause), { cause });
  }
}

function prepare(handle: Handle, sql: string): Prepared {
  const prepared = handle.prepare(sql).safeIntegers(true);
  return prepared.columns().length > 0 ? prepared.raw(true) : prepared;
}

/** Runs a statement to its end, and gives its last row. */
function drain(prepared: Prepared, values: unknown[]): Tuple | undefined {
  const rows = prepared.iterate(values);
  let last: Tuple | undefined;
  for (let row = rows.next(); !row.done; row = rows.next()) last = row.value;
  return last;
}

function narrow(cell: unknown): unknown {
  return typeof cell === 'bigint' && Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
}

/** A number would be bound as REAL, and compare with text as "5.0". */
export function sqliteValue(value: unknown): unknown {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number);
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? value : String(value);
  if (value instanceof Date) return value.toISOString();
  return value instanceof Uint8Array ? Buffer.from(value) : value;
}

const DECLARED: readonly (readonly [RegExp, Field['type']])[] = [
  [/^bool/i, 'boolean'],
  [/^(datetime|timestamp)/i, 'datetime'],
  [/^date/i, 'date'],
  [/^(time|interval)/i, 'duration'],
  [/^(dec|numeric|money)/i, 'decimal'],
  [/int/i, 'integer'],
  [/real|floa|doub/i, 'float'],
  [/char|clob|text|json|uuid/i, 'text'],
];

/** SQLite takes any word for a type and enforces none. A computed column has no type at all. */
function declaredType(declared: string): FieldType {
  const type = DECLARED.find(([pattern]) => pattern.test(declared))?.[1];
  const scale = type === 'decimal' ? /\(\s*\d+\s*(?:,\s*(\d+)\s*)?\)/.exec(declared) : null;
  return { type, scale: scale ? Number(scale[1] ?? 0) : undefined, loose: true };
}
