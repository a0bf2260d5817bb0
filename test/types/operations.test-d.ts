import { defineAggregate, Feeder, input, RowStream, render, Table, View } from 'tallypress';
import { expectTypeOf, test } from 'vitest';

const sales = Table.from([{ area: 'N', qty: 1 }]);
const areas = Table.from([{ area: 'N', qty: true, boss: 'Ada' }]);
const rowOf = <Row extends object>(table: Table<Row>) => table.rows[0] as Row;

test('column operations change the row type', () => {
  expectTypeOf(rowOf(sales.renameColumns({ qty: 'n' }))).toEqualTypeOf<{ area: string; n: number }>();
  expectTypeOf(rowOf(sales.removeColumns('qty'))).toEqualTypeOf<{ area: string }>();
  expectTypeOf(rowOf(sales.retype({ qty: 'text?' }))).toEqualTypeOf<{ area: string; qty: string | null }>();
  expectTypeOf(rowOf(sales.replaceColumn('area', (row) => row.area.length)).area).toBeNumber();
  expectTypeOf(
    rowOf(sales.addColumn('sum', (row, { state }) => state.sum + row.qty, { state: () => ({ sum: 0 }), after: 'qty' }))
      .sum,
  ).toBeNumber();
  expectTypeOf(
    rowOf(Table.from(['ab'], { columns: { size: 'length', upper: (word) => word.toUpperCase() } })),
  ).toEqualTypeOf<{ size: number; upper: string }>();
  expectTypeOf(RowStream.from(sales).where({ area: 'N' }).select('qty')).toEqualTypeOf<RowStream<{ qty: number }>>();
  // @ts-expect-error
  sales.where({ qty: 'one' });
  // @ts-expect-error
  sales.retype({ qyt: 'text' });
  // @ts-expect-error
  sales.renameColumns({ qyt: 'n' });
  // @ts-expect-error
  sales.pivot({ rows: 'area', columns: 'year', values: 'qty' });
});

test('joins', () => {
  expectTypeOf(rowOf(sales.join(areas, { type: 'left', on: 'area' }))).toEqualTypeOf<{
    area: string;
    qty: number;
    qty_right: boolean | null;
    boss: string | null;
  }>();
  expectTypeOf(rowOf(sales.join(areas, { on: (left, right) => left.area < right.boss })).area_right).toBeString();
  // @ts-expect-error
  sales.join(areas, { on: 'boss' });
});

test('records, aggregates, feeders and views', () => {
  class Sale {
    declare qty: number;
    get double() {
      return this.qty * 2;
    }
  }
  expectTypeOf(sales.asRecords(Sale).sum('double')).toBeNumber();
  const product = defineAggregate('product', { of: (values: number[]) => values.reduce((a, b) => a * b, 1) });
  render(sales, 'text', { totals: { qty: product } });
  // @ts-expect-error
  sales.summarize({ qty: 'prodcut' });
  expectTypeOf(rowOf(new Feeder<number>().transform((n) => ({ n })).toTable())).toEqualTypeOf<{ n: number }>();
  const view = new View({
    of: input<{ id: number; name: string }>(),
    columns: { ID: 'id', Name: (item) => item.name },
    steps: (table) => table.select('Name'),
    identity: 'ID',
    find: (id) => ({ id, name: '' }),
    update: (item, { Name = item.name }) => expectTypeOf(Name).toBeString(),
  });
  expectTypeOf(rowOf(view.table([]))).toEqualTypeOf<{ Name: string }>();
});
