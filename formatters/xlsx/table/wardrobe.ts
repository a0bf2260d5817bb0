import type { LaidColumn, LaidTable, Look, RuleWeight, Style } from '../../../format.js';
import type { CellValue } from '../cells.js';
import type { CellLook, LookOptions, Looks, Rule } from '../looks.js';
import { type Notation, notationKey, notationOf } from '../notation/notation.js';
import { inset } from './widths.js';

/** What a kind of line looks like where no style says otherwise. */
export type Manner = Omit<LookOptions, 'size'>;

/** A column as one kind of line has it: how its values are held, and their looks. */
export class Dress {
  /** What an empty cell shows. */
  readonly nullText: string | null;
  readonly #plain: CellLook;
  #others: Map<string, CellLook> | undefined;

  constructor(
    readonly column: LaidColumn,
    readonly notation: Notation,
    private readonly make: (numFmt: string) => CellLook,
  ) {
    this.nullText = column.display(null) || null;
    this.#plain = make(notation.code);
  }

  look(cell: CellValue): CellLook {
    const { code, codeFor } = this.notation;
    if (!codeFor || typeof cell !== 'number') return this.#plain;
    const own = codeFor(cell);
    if (own === code) return this.#plain;
    this.#others ??= new Map();
    const look = this.#others.get(own) ?? this.make(own);
    this.#others.set(own, look);
    return look;
  }
}

/** Turns the looks of a table's cells into cell formats, each once. */
export class Wardrobe {
  readonly #dresses = new WeakMap<Manner, WeakMap<LaidColumn, Dress>>();
  /** A stylist may make a new column for every row, though its format is the same. */
  readonly #notations = new Map<string, Notation>();
  readonly #unruled = new WeakMap<CellLook, CellLook>();

  constructor(
    private readonly table: LaidTable,
    private readonly style: Style,
    private readonly looks: Looks,
  ) {}

  dress(column: LaidColumn, at: number, manner: Manner): Dress {
    let dresses = this.#dresses.get(manner);
    if (!dresses) {
      dresses = new WeakMap();
      this.#dresses.set(manner, dresses);
    }
    let dress = dresses.get(column);
    if (!dress) {
      const overflow = 'overflow' in manner ? manner.overflow : column.wraps ? 'wrap' : 'shrink';
      const make = (numFmt: string) => this.look(column, at, { ...manner, overflow, numFmt });
      dress = new Dress(column, this.#notation(column), make);
      dresses.set(column, dress);
    }
    return dress;
  }

  look(look: Look, at: number, manner: Manner): CellLook {
    const { bold, italic, underline, align } = look;
    const { fontSize, ruleColor } = this.table.style;
    const rule = (weight: RuleWeight | undefined, usual: Rule | undefined) =>
      weight ? { weight, color: ruleColor, asked: true } : usual;
    return this.looks.of(this.style, {
      ...manner,
      size: fontSize,
      bold,
      italic,
      underline,
      align: manner.align ?? align,
      color: look.color ?? manner.color,
      fill: look.fill ?? manner.fill,
      above: rule(look.ruleBefore, manner.above),
      below: rule(look.ruleAfter, manner.below),
      indent: look.indent + (manner.indent ?? 0) + (align === 'left' ? inset(this.table, at) : 0),
    });
  }

  /** Two rows share the edge between them, and programs differ on whose rule wins. So only one of them draws it. */
  above(look: CellLook | undefined, lower: CellLook | undefined): CellLook | undefined {
    const [own, other] = [look?.options.below, lower?.options.above];
    if (!look || !own || !other || own.asked) return look;
    const unruled = this.#unruled.get(look) ?? this.looks.of(this.style, { ...look.options, below: undefined });
    this.#unruled.set(look, unruled);
    return unruled;
  }

  #notation(column: LaidColumn): Notation {
    const key = notationKey(column);
    const notation = this.#notations.get(key) ?? notationOf(column, this.style);
    this.#notations.set(key, notation);
    return notation;
  }
}
