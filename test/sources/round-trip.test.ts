import fc from 'fast-check';
import { readTable, render, Table } from 'tallypress';
import { expect, test } from 'vitest';

const day = fc
  .date({ min: new Date('1850-01-01'), max: new Date('2200-01-01'), noInvalidDate: true })
  .map((date) => date.toISOString());
const texts = fc.oneof(
  fc.string({ unit: 'grapheme', minLength: 1 }),
  fc.string({ unit: fc.constantFrom('a', ' ', ',', ';', '\t', '"', '\r', '\n', '|', '\x01'), minLength: 1 }),
  fc.constantFrom('007', '=1+1', 'NA', 'true', '2026-03-01', '_x0041_', '1.200', 'Total'),
);

const COLUMNS = {
  text: texts,
  integer: fc.maxSafeInteger(),
  decimal: fc.bigInt({ min: -(10n ** 14n), max: 10n ** 14n }).map((units) => Number(`${units}e-3`)),
  bigdecimal: fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }).map((units) => `${units}.25`),
  float: fc.double({ noNaN: true }).map((value) => value + 0),
  boolean: fc.boolean(),
  date: day.map((iso) => iso.slice(0, 10)),
  datetime: day.map((iso) => iso.slice(0, 19)),
  duration: fc.integer({ min: -1e6, max: 1e7 }),
};

const types = {
  row: 'integer',
  ...Object.fromEntries(
    Object.keys(COLUMNS).map((type) => [type, type === 'decimal' ? { type: 'decimal?', scale: 3 } : `${type}?`]),
  ),
};
const rows = fc.array(
  fc.record(Object.fromEntries(Object.entries(COLUMNS).map(([type, values]) => [type, fc.option(values)]))),
  { minLength: 1, maxLength: 12 },
);

test.each(['csv', 'json', 'xlsx'])('writing and then reading %s keeps the values of every type', async (format) => {
  await fc.assert(
    fc.asyncProperty(rows, async (values) => {
      const table = Table.from(
        values.map((each, row) => ({ row, ...each })),
        { types },
      );
      const written = Buffer.from(await render(table, format, { csv: { formulaGuard: false } }));
      expect((await readTable(written, { types, decimalMark: '.' })).rows).toEqual(table.rows);
    }),
    { numRuns: Number(process.env.RUNS ?? 100) },
  );
});
