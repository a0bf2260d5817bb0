import { TallypressError } from '../errors.js';
import { labelOf } from '../labels.js';
import { type AnyRow, type Column, findColumn } from '../values/column.js';
import type { ColumnOptions, ColumnStyle, TableOptions } from './options.js';
import type { Cascade } from './style/cascade.js';
import type { Hide, StyleRule } from './style/options.js';
import type { Frame } from './style/styled.js';

interface Circumstances {
  readonly settings: { readonly column: ColumnStyle };
  readonly plain: { readonly titles?: boolean } | undefined;
  hides(hide: Hide | undefined): boolean;
}

/** What a call says about single columns: which are shown, in what order, under what title and how wide. */
export class ColumnChoices {
  readonly #byName: Map<string, ColumnOptions>;
  readonly #order: readonly string[];

  /** `groupNames` are the columns that are shown once a group, and not in every row. */
  constructor(
    private readonly source: readonly Column[],
    private readonly groupNames: readonly string[],
    options: TableOptions,
    private readonly target: Circumstances,
  ) {
    const {
      columns = {},
      columnOrder = [],
      keyColumns = [],
      spanningHeaders = {},
      styles = [],
      rowStyles = {},
    } = options;
    const entries = Object.entries(columns as Record<string, ColumnOptions | string | undefined>);
    this.#byName = new Map(
      entries.map(([name, each = {}]) => [name, typeof each === 'string' ? { directives: each } : each]),
    );
    this.#order = columnOrder;
    // An empty list has no columns, so there is nothing to check a name against.
    if (source.length === 0) return;
    const named = [
      ...[...this.#byName].flatMap(([name, { detail }]) => [name, detail ?? name]),
      ...[columnOrder, keyColumns, ...Object.values(spanningHeaders)].flat(),
      ...styles.flatMap(({ column }) => column ?? []),
      ...Object.values(rowStyles).flatMap((style) => Object.keys(style?.cells ?? {})),
    ];
    for (const name of named) findColumn(source, name);
    for (const [name, { detail }] of this.#byName) {
      if (detail === undefined || this.#byName.get(detail)?.detail === undefined) continue;
      const message = `The detail of "${name}" is "${detail}", which has a detail itself. Join the texts with addColumn.`;
      throw new TallypressError('INVALID_OPTIONS', message, { column: name });
    }
  }

  /** The columns' own styles. */
  get rules(): StyleRule[] {
    return [...this.#byName].map(
      ([column, { title: _t, width: _w, maxLines: _m, hide: _h, detail: _d, span: _s, ...style }]) =>
        ({ ...style, column }) as StyleRule,
    );
  }

  /**
   * The columns to show. Those that hold groups' names are `leading`. Those whose values stand `elsewhere`,
   * and details, need a column only if they are `totalled`.
   */
  arrange(leading: readonly string[], elsewhere: readonly string[], totalled: ReadonlySet<string>): Column[] {
    const details = this.source.flatMap((column) => this.detailOf(column)?.name ?? []);
    const spare = new Set([...elsewhere, ...details].filter((name) => !totalled.has(name)));
    const names = [...this.#order, ...this.source.map(({ name }) => name)].filter(
      (name) => !spare.has(name) && !this.target.hides(this.#byName.get(name)?.hide),
    );
    return this.source.length === 0
      ? []
      : [...new Set([...leading, ...names])].map((name) => findColumn(this.source, name));
  }

  /** A group's name has no room for the detail of each row, which then keeps a column of its own. */
  detailOf({ name }: Column): Column | undefined {
    const detail = this.target.plain || this.groupNames.includes(name) ? undefined : this.#byName.get(name)?.detail;
    return detail === undefined ? undefined : findColumn(this.source, detail);
  }

  spanOf({ name }: Column): ((row: AnyRow) => number) | undefined {
    return this.target.plain ? undefined : this.#byName.get(name)?.span;
  }

  frame(column: Column, cascade: Cascade): Frame {
    const { plain, settings } = this.target;
    const { title, width, maxLines = settings.column.maxLines } = this.#byName.get(column.name) ?? {};
    const wished = title ?? (settings.column.titles === 'label' ? labelOf(column.name) : column.name);
    return {
      ...column,
      ...cascade.header(column, wished),
      ...(plain && !plain.titles && { title: column.name }),
      wraps: column.type === 'text',
      width: typeof width === 'number' ? width : undefined,
      share: typeof width !== 'string' ? undefined : width === '*' ? width : Number.parseFloat(width) / 100,
      maxLines: maxLines ?? undefined,
      key: false,
      filler: false,
    };
  }
}
