import type { Input } from '../../input.js';
import { assertShape, shape } from '../../shape.js';
import { type Accessed, type Accessors, accessorsShape } from '../../table/accessors.js';
import type { NoTypes, RowFrom } from '../../table/row-types.js';
import { Table } from '../../table/table.js';
import { findColumn } from '../../values/column.js';
import { type TypeSpecs, typeSpecShape } from '../../values/declared.js';
import type { ImportOptions, ImportResult, RoundTrip, Sheet } from './import.js';

interface ViewDefinition<Item, Columns, Types, Row extends object, Result, Identity> {
  /** The type of the objects, made with `input<T>()`. */
  of?: Input<Item>;
  /** Each column by its name: a property of the object, or a function of it. */
  columns: Columns;
  types?: Types;
  /** What is done to the table, in order: sort, filter, summarise, pivot. */
  steps?: (table: Table<Row>) => Result;

  /** The column that says which object a row of an edited sheet stands for. */
  identity?: Identity & keyof Row;
  /** The columns that an import may change. By default, all but the identity. */
  editable?: readonly (keyof Row & string)[];
  /** Looks an object up, in place of searching those given to `import`. */
  find?: (id: NonNullable<Row[Identity & keyof Row]>) => Item | null | undefined | Promise<Item | null | undefined>;
  /** Returns what is wrong with a new or changed row, or nothing. It is asked before any is applied. */
  validate?: (row: Row, item: Item | undefined) => string | false | undefined | Promise<string | false | undefined>;
  /** Is given only the cells that have changed. */
  update?: (item: Item, changes: Partial<Row>) => unknown;
  /** Is given each row that stands for no object. Without it, such a row is an error. */
  create?: (row: Partial<Row>) => unknown;
}

const definitionShape = shape.object(
  {
    of: shape.anything,
    columns: accessorsShape,
    types: shape.record(typeSpecShape),
    steps: shape.function,
    identity: shape.text,
    editable: shape.list(shape.text),
    find: shape.function,
    validate: shape.function,
    update: shape.function,
    create: shape.function,
  },
  ['columns'],
);

type RowOf<Item, Columns, Types> = RowFrom<Accessed<Item, Columns>, Types>;

/**
 * A reusable way to show objects as a table, and to take an edited sheet of them back.
 *
 * @example
 * const Stock = new View({
 *   of: input<Product>(),
 *   columns: { SKU: 'sku', Price: 'price' },
 *   identity: 'SKU',
 *   update: (product, { Price = product.price }) => Object.assign(product, { price: Price }),
 * });
 * await save(Stock.table(products), 'stock.xlsx');
 * await Stock.import('stock.xlsx', { items: products, dryRun: true });
 */
export class View<
  Item,
  const Columns extends Accessors<Item>,
  const Types extends TypeSpecs = NoTypes,
  Result = Table<RowOf<Item, Columns, Types>>,
  const Identity extends string = string,
> {
  readonly #definition: RoundTrip;

  constructor(
    definition: ViewDefinition<Item, Columns, Types, NoInfer<RowOf<Item, Columns, Types>>, Result, Identity>,
  ) {
    assertShape(definitionShape, definition ?? null, 'view', 'INVALID_DEFINITION');
    const { columns, types, identity, editable = [] } = definition;
    const names = Object.keys(columns).map((name) => ({ name }));
    for (const name of [...Object.keys(types ?? {}), ...editable, ...(identity === undefined ? [] : [identity])])
      findColumn(names, name);
    const rows = (items: Iterable<unknown>) =>
      Table.from(items as Iterable<Item>, { columns, types }) as unknown as Table;
    this.#definition = { ...(definition as object), rows };
  }

  /** The objects as a table, after the steps. */
  table(items: Iterable<Item>): Result {
    const { rows, steps = (table) => table } = this.#definition;
    return steps(rows(items)) as Result;
  }

  /**
   * Compares a sheet with the objects and applies the differences, or with `dryRun` only lists them.
   * One error names every bad row, before anything is applied. Objects that the sheet lacks are left alone.
   */
  async import(sheet: Sheet, options: ImportOptions<Item> = {}): Promise<ImportResult<Item>> {
    const { applyChanges, planImport } = await import('./import.js');
    const plan = await planImport(this.#definition, sheet, options);
    if (!options.dryRun) await applyChanges(this.#definition, plan.changes);
    return { ...plan, applied: !options.dryRun } as ImportResult<Item>;
  }
}
