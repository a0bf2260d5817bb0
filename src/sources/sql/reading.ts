import { pluginsLoaded } from '../../config.js';
import { rowGuard, settleLimits } from '../../limits.js';
import { BATCH_ROWS, type Batch, closingOnError, type Reading } from '../../table/reading.js';
import { blankRow, findColumn, type Value } from '../../values/column.js';
import type { WarningHandler } from '../../warnings.js';
import { distinctNames } from '../header.js';
import type { StreamOptions } from './database.js';
import type { Tuple } from './driver.js';
import { FieldScan, type Intake, intakeFor, isUnsettled } from './field-intake.js';
import type { Result } from './result.js';
import { TupleSpool } from './tuple-spool.js';

const cellsAt = (rows: readonly Tuple[], at: number) => rows.map((row) => row[at] ?? null);

/** Settles the columns from every row if `whole` or in a scan, and otherwise from the first ones. */
export function readResult(result: Result, whole: boolean, options: StreamOptions, warn: WarningHandler) {
  return closingOnError(result, async (): Promise<Reading> => {
    await pluginsLoaded();
    const guard = whole ? rowGuard(settleLimits(options.limits).rows, 'The query') : undefined;
    const first: Tuple[] = [];
    let more = true;
    // Reading just past one batch tells whether there are more, so a short stream is typed as a query is.
    while (more && (whole || first.length <= BATCH_ROWS)) {
      const rows = await result.read();
      guard?.(first.length + rows.length);
      for (const row of rows) first.push(row);
      more = rows.length > 0;
    }
    const fields = fieldsOf(result, options);
    const needsScan = () => fields.some(({ field, spec }, at) => isUnsettled(field, cellsAt(first, at), spec));
    if (more && (options.scan ?? needsScan())) return scanned(result, first, options, warn);
    const intakes = fields.map(({ field, spec }, at) => intakeFor(field, cellsAt(first, at), spec, warn));
    const head = toRows(first, intakes);
    async function* batches() {
      yield head;
      if (more) for await (const rows of result) yield toRows(rows, intakes);
    }
    return {
      columns: intakes.map(({ column }) => column),
      batches: batches(),
      survey: more ? undefined : { batches: () => [head], exact: true },
      close: () => result.close(),
    };
  });
}

/** Moves the rows into a temporary file, and settles the columns from all of them on the way. */
async function scanned(result: Result, first: Tuple[], options: StreamOptions, warn: WarningHandler): Promise<Reading> {
  const scans = fieldsOf(result, options).map(({ field, spec }) => new FieldScan(field, spec));
  const spool = new TupleSpool();
  const close = async () => spool.close();
  const keep = (rows: Tuple[]) => {
    for (const [at, scan] of scans.entries()) scan.see(cellsAt(rows, at));
    return spool.append(rows);
  };
  await closingOnError({ close }, async () => {
    await keep(first);
    for await (const rows of result) await keep(rows);
  });
  await result.close();
  const silent = () => scans.map((scan) => scan.intake(() => {}));
  async function* pass(intakes = silent()) {
    for await (const rows of spool.batches()) yield toRows(rows, intakes);
  }
  const intakes = scans.map((scan) => scan.intake(warn));
  return {
    columns: intakes.map(({ column }) => column),
    batches: pass(intakes),
    survey: { batches: () => pass(), exact: true },
    close,
  };
}

function fieldsOf(result: Result, { types = {}, defaultType }: StreamOptions) {
  const names = distinctNames(result.fields.map(({ name }) => name));
  const fields = result.fields.map((field, at) => ({ ...field, name: names[at] as string }));
  const specs = new Map(Object.entries(types));
  if (fields.length > 0) for (const name of specs.keys()) findColumn(fields, name);
  return fields.map((field) => ({ field, spec: specs.get(field.name) ?? defaultType }));
}

/** Uses the list up: each row takes the place of its tuple, so that a long result is never held twice. */
function toRows(tuples: Tuple[], intakes: readonly Intake[]): Batch {
  intakes.forEach((intake, at) => {
    const values = intake.take(cellsAt(tuples, at));
    tuples.forEach((tuple, index) => {
      tuple[at] = values[index] ?? null;
    });
  });
  const columns = intakes.map(({ column }) => column);
  const blank = blankRow(columns);
  const list: unknown[] = tuples;
  for (let from = 0; from < tuples.length; from += BATCH_ROWS) {
    const part = tuples.slice(from, from + BATCH_ROWS);
    const rows = part.map(() => ({ ...blank }));
    columns.forEach(({ name }, at) => {
      rows.forEach((row, index) => {
        row[name] = (part[index] as Tuple)[at] as Value;
      });
    });
    rows.forEach((row, index) => {
      list[from + index] = row;
    });
  }
  return list as Batch;
}
