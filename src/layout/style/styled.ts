import { hexColor } from '../../colors.js';
import { failureOf } from '../../errors.js';
import { isQuantity, type Value } from '../../values/column.js';
import { displayFor } from '../../values/display.js';
import type { Regional } from '../../values/regional.js';
import { type Display, resolveFormat } from '../../values/value-format.js';
import { formatAtOnce } from '../at-once.js';
import type { LaidColumn } from '../bands.js';
import { type Declared, type Look, overlay } from './look.js';

/** What no style changes about a column. */
export type Frame = Omit<LaidColumn, keyof Look | 'format' | 'display'> & {
  /** Whether its cells show more than their own value. */
  readonly composite?: boolean;
};

/** A style for the cells whose value passes a test. */
export interface Condition {
  test(value: Value): unknown;
  readonly style: Declared;
}

/**
 * A column at one place in a table. The looks that further styles give it are made once each, so that a styled
 * cell costs a lookup, and a format can know a look by its identity.
 */
export class Styled {
  readonly column: LaidColumn;
  readonly #further = new WeakMap<Declared, Styled>();

  constructor(
    private readonly frame: Frame,
    private readonly declared: Declared,
    private readonly regional: Regional,
    private readonly conditions: readonly Condition[] = [],
  ) {
    const { composite, ...column } = frame;
    const { format } = declared;
    const recased = column.type === 'text' && (declared.case ?? 'none') !== 'none';
    this.column = {
      ...column,
      ...lookOf(declared, frame),
      format: typeof format === 'function' || composite || recased ? undefined : resolveFormat(frame, format, regional),
      display: displayOf(frame, declared, regional),
    };
  }

  /** Whether a cell's look depends on its value. */
  get varies(): boolean {
    return this.conditions.length > 0 || (this.declared.byTruth !== undefined && this.frame.type === 'boolean');
  }

  /** The column as one cell has it. `styles` are those of its row, the weakest first. */
  cell(value: Value, ...styles: (Declared | undefined)[]): LaidColumn {
    let styled: Styled = this;
    for (const { test, style } of this.conditions) if (test(value)) styled = styled.#with(style);
    for (const style of styles) if (style) styled = styled.#with(style);
    const { byTruth } = styled.declared;
    return (byTruth && typeof value === 'boolean' ? styled.#with(byTruth[value ? 0 : 1]) : styled).column;
  }

  #with(style: Declared): Styled {
    const styled = this.#further.get(style) ?? new Styled(this.frame, overlay(this.declared, style), this.regional);
    this.#further.set(style, styled);
    return styled;
  }
}

export function lookOf(declared: Declared, { type }: Pick<Frame, 'type'>): Look {
  const { align, bold = false, italic = false, underline = false, color, fill, indent = 0 } = declared;
  const weight = (rule: Declared['ruleBefore']) => (rule === true ? 'thin' : rule === false ? 'none' : rule);
  return {
    align: align ?? (isQuantity(type) ? 'right' : 'left'),
    bold,
    italic,
    underline,
    color: color ? hexColor(color) : undefined,
    fill: fill ? hexColor(fill) : undefined,
    indent,
    ruleBefore: weight(declared.ruleBefore),
    ruleAfter: weight(declared.ruleAfter),
  };
}

export function recase(text: string, letters: Declared['case'], locale: string): string {
  if (letters === undefined || letters === 'none') return text;
  if (letters === 'upper') return text.toLocaleUpperCase(locale);
  const lower = text.toLocaleLowerCase(locale);
  if (letters === 'lower') return lower;
  return lower.replace(/\p{L}[\p{L}\p{M}\d'’]*|\d[\p{L}\d]*/gu, (word) =>
    word.replace(/^./u, (first) => first.toLocaleUpperCase(locale)),
  );
}

function displayOf(frame: Frame, { format, nullText, case: letters }: Declared, regional: Regional): Display {
  const display = displayFor(frame, formatAtOnce(format), regional);
  if (typeof format !== 'function' && !nullText && !letters) return display;
  const empty = frame.filler ? '' : (nullText ?? '');
  return (value) => {
    try {
      return value === null ? empty : recase(display(value), letters, regional.locale);
    } catch (thrown) {
      throw failureOf(`The format of the column "${frame.name}"`, thrown, { column: frame.name });
    }
  };
}
