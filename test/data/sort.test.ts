import fc from 'fast-check';
import { Table } from 'tallypress';
import { expect, test } from 'vitest';

const collator = new Intl.Collator('en-US', { numeric: true });
const byNumber = (a, b) => Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || Number(a > b) - Number(a < b);

/** For each type: some values, among them equal ones that are written differently, and their order. */
const TYPES = {
  integer: [[-3, 0, 2, 10], byNumber],
  float: [[-0, 0, 0.1, -1e300, Number.POSITIVE_INFINITY, Number.NaN], byNumber],
  boolean: [[true, false], byNumber],
  text: [['a9', 'a10', 'Öl', 'zoo'], collator.compare],
  date: [['2026-01-31', '1999-12-01', '2026-02-01'], (a, b) => Date.parse(a) - Date.parse(b)],
  datetime: [
    ['2026-01-01T12:00:00Z', '2026-01-01T14:00:00+02:00', '2026-01-01T13:00:00+02:00'],
    (a, b) => Date.parse(a) - Date.parse(b),
  ],
  bigdecimal: [['90071992547409930', '90071992547409931', '-5', '100'], (a, b) => Number(BigInt(a) - BigInt(b))],
};
const names = Object.keys(TYPES);
const types = Object.fromEntries(names.map((name) => [name, `${name}?`]));
const row = fc.record(Object.fromEntries(names.map((name) => [name, fc.constantFrom(null, ...TYPES[name][0])])));
const key = fc.record({ column: fc.constantFrom(...names), order: fc.constantFrom('asc', 'desc') });

test('a sort by keys of any types is stable, and puts empty cells last in either order', () => {
  fc.assert(
    fc.property(fc.array(row, { maxLength: 40 }), fc.array(key, { minLength: 1, maxLength: 3 }), (given, keys) => {
      const rows = given.map((each, id) => ({ id, ...each }));
      const compare = ({ column, order }, { [column]: a }, { [column]: b }) =>
        a === null || b === null
          ? Number(a === null) - Number(b === null)
          : TYPES[column][1](a, b) * (order === 'desc' ? -1 : 1);
      const expected = rows.toSorted((a, b) => keys.reduce((found, each) => found || compare(each, a, b), 0));
      const sorted = Table.from(rows, { types }).sortBy(...keys);
      expect(sorted.rows.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
    }),
    { numRuns: 300 },
  );
});

test("a tolerant column's odd cells come between its values and its empty cells", () => {
  const table = Table.from(
    [null, 'soon', 2, 'late', 10].map((qty) => ({ qty })),
    { types: { qty: { type: 'integer?', tolerant: true } }, onWarning: () => {} },
  );
  const sorted = (order) => table.sortBy({ column: 'qty', order }).rows.map(({ qty }) => qty);
  expect(sorted('asc')).toEqual([2, 10, 'late', 'soon', null]);
  expect(sorted('desc')).toEqual([10, 2, 'late', 'soon', null]);
});
