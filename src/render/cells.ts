import { TallypressError } from '../errors.js';
import type { LaidTable } from '../layout/bands.js';
import { assertShape, shape } from '../shape.js';
import type { ColumnName } from '../table/row-types.js';
import type { Tabular } from '../table/tabular.js';
import type { AnyRow } from '../values/column.js';
import type { Format } from './format.js';
import { dataJob, type Renderable, type RenderOptions } from './renderable.js';

/** A table's display text. Every line has the same columns. */
interface Cells<Line> {
  /** The columns' titles. */
  header: Line;
  rows: Line[];
  /** The totals and footers of each group, then those of the table. */
  totals: {
    label: string;
    /** `''` under a column that has no figure. */
    cells: Line;
    /** The name of the group that it ends, after those of the groups around it. Empty for the whole table. */
    groups: string[];
    /** How many of `rows` come before it. */
    after: number;
  }[];
}

type Line<Kind, Row> = Kind extends 'arrays' ? string[] : Record<ColumnName<Row>, string>;

/**
 * The text that `render` would show in each cell, for a grid or a page of your own. Nothing in it is escaped.
 *
 * @example
 * const { header, rows, totals } = await renderCells(sales, 'arrays', { totals: { amount: 'sum' }, locale: 'de-DE' });
 */
export async function renderCells<const Kind extends 'arrays' | 'objects', Row extends object = AnyRow>(
  data: Tabular<Row> | Renderable | Row,
  kind: Kind,
  options?: NoInfer<RenderOptions<Row>>,
): Promise<Cells<Line<Kind, Row>>> {
  assertShape(shape.oneOf('arrays', 'objects'), kind ?? null, 'kind of cells');
  let found: Gathered | undefined;
  const format: Format = {
    name: 'cells',
    extensions: [],
    mediaType: 'text/plain',
    plain: () => ({ grouping: 'raw', totals: true, titles: true }),
    open: () => ({
      async table(table) {
        if (found)
          throw new TallypressError(
            'INVALID_DATA',
            'renderCells takes one table, and a second was drawn. Call it for each.',
          );
        found = await gather(table);
      },
    }),
  };
  await dataJob(data, options as RenderOptions)(format, () => {});

  const { names = [], header = [], rows = [], totals = [] } = found ?? {};
  const line = (texts: readonly string[]) => {
    const own = texts.slice(texts.length - names.length);
    return (kind === 'arrays' ? own : Object.fromEntries(names.map((name, at) => [name, own[at]]))) as Line<Kind, Row>;
  };
  return {
    header: line(header),
    rows: rows.map(line),
    totals: totals.map((total) => ({ ...total, cells: line(total.cells) })),
  };
}

interface Gathered extends Cells<readonly string[]> {
  /** Without the filler, since a total's label is given apart from its cells. */
  names: string[];
}

async function gather({ columns, bands }: LaidTable): Promise<Gathered> {
  const { rows, totals }: Pick<Gathered, 'rows' | 'totals'> = { rows: [], totals: [] };
  const groups: string[] = [];
  for await (const band of bands) {
    if (band.kind === 'groupHeader') groups.push(band.group.text);
    else if (band.kind === 'groupEnd') groups.pop();
    else if (band.kind === 'rows') {
      for (const texts of band.texts) rows.push(texts);
    } else if (band.kind === 'groupTotal' || band.kind === 'total') {
      const cells = band.cells.map((cell) => cell?.text ?? '');
      totals.push({ label: band.label, cells, groups: [...groups], after: rows.length });
    }
  }
  const names = columns.filter(({ filler }) => !filler).map(({ name }) => name);
  return { names, header: columns.map(({ title }) => title), rows, totals };
}
