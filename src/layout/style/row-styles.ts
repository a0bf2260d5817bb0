import { choices } from '../../choices.js';
import { failureOf, TallypressError } from '../../errors.js';
import { assertShape } from '../../shape.js';
import { type AnyRow, type Column, findColumn } from '../../values/column.js';
import type { RowLook } from '../bands.js';
import { declare } from './directives.js';
import { type Declared, overlay } from './look.js';
import { type Hide, type RowStyle, type RowStyleRef, rowStyleRefShape } from './options.js';

/** A row's styles, merged. */
export interface StyledRow extends RowLook {
  readonly hidden: boolean;
  /** For every cell, for the first, and for single ones by column. */
  readonly all: Declared | undefined;
  readonly first: Declared | undefined;
  readonly cells: ReadonlyMap<string, Declared>;
}

/** A stylist that makes up a colour for each row would otherwise fill the memory. */
const MOST_KEPT = 2000;

/** Turns what a stylist or a footer says into styles. Equal answers give the same object. */
export class RowStyles {
  readonly #kept = new Map<string, StyledRow>();
  readonly #functions = new WeakMap<object, number>();
  #functionCount = 0;

  constructor(
    private readonly named: Readonly<Record<string, RowStyle>>,
    private readonly columns: readonly Column[],
    private readonly hides: (hide: Hide | undefined) => boolean,
  ) {}

  /** Asks the stylist about a row. `index` counts from 0. */
  ask(stylist: (row: AnyRow, index: number) => RowStyleRef, row: AnyRow, index: number): StyledRow | undefined {
    try {
      return this.read(stylist(row, index), `answer of the stylist for row ${index + 1}`);
    } catch (thrown) {
      throw failureOf(`The stylist, for row ${index + 1},`, thrown);
    }
  }

  read(ref: RowStyleRef, subject: string): StyledRow | undefined {
    if (!ref) return undefined;
    const key = typeof ref === 'string' ? `:${ref}` : JSON.stringify(ref, this.#spell);
    const kept = this.#kept.get(key);
    if (kept) return kept;
    assertShape(rowStyleRefShape, ref, subject);
    if (this.#kept.size >= MOST_KEPT) this.#kept.clear();
    const styled = this.#merge([ref].flat().filter((each): each is RowStyle | string => Boolean(each)));
    this.#kept.set(key, styled);
    return styled;
  }

  readonly #spell = (_key: string, value: unknown): unknown => {
    if (value instanceof Promise) return 'a promise';
    if (typeof value !== 'function') return value;
    if (!this.#functions.has(value)) this.#functions.set(value, this.#functionCount++);
    return [this.#functions.get(value)];
  };

  #merge(refs: readonly (RowStyle | string)[]): StyledRow {
    let row = { spaceBefore: 0, spaceAfter: 0, counted: true, hide: false as Hide };
    let look: Declared = {};
    const cells = new Map<string, Declared>();
    for (const ref of refs) {
      const style = typeof ref === 'string' ? this.#find(ref) : ref;
      const {
        spaceBefore = row.spaceBefore,
        spaceAfter = row.spaceAfter,
        counted = row.counted,
        hide = row.hide,
        cells: own,
        ...rest
      } = style;
      row = { spaceBefore, spaceAfter, counted, hide };
      look = overlay(look, declare(rest));
      for (const [name, cell] of Object.entries(own ?? {})) {
        // A named style may come from a template, and so be meant for other tables too.
        if (typeof ref !== 'string') findColumn(this.columns, name);
        if (cell) cells.set(name, overlay(cells.get(name) ?? {}, declare(cell)));
      }
    }
    const { indent, ...all } = look;
    const { hide, ...rest } = row;
    return {
      ...rest,
      names: refs.filter((ref) => typeof ref === 'string'),
      hidden: this.hides(hide),
      all: Object.keys(all).length > 0 ? all : undefined,
      first: indent === undefined ? undefined : { indent },
      cells,
    };
  }

  #find(name: string): RowStyle {
    if (Object.hasOwn(this.named, name)) return this.named[name] ?? {};
    const names = Object.keys(this.named);
    const remedy = names.length > 0 ? choices(name, names, 'row styles') : 'Define it in `rowStyles`.';
    throw new TallypressError('INVALID_OPTIONS', `There is no row style "${name}". ${remedy}`);
  }
}
