import { failureOf } from '../../errors.js';
import { type Column, isNumeric, type Value } from '../../values/column.js';
import { comparator } from '../../values/compare.js';
import { holdsType } from '../../values/fits.js';
import type { Regional } from '../../values/regional.js';
import { atOnce } from '../at-once.js';
import { declare } from './directives.js';
import { type Align, type Declared, type Look, overlay } from './look.js';
import type { StyleRule, TablePlace } from './options.js';
import { type Condition, type Frame, lookOf, recase, Styled } from './styled.js';

interface Rule {
  readonly columns: readonly string[] | undefined;
  readonly type: StyleRule['type'];
  readonly place: TablePlace | undefined;
  readonly when: unknown;
  readonly style: Declared;
}

/** The places whose rules reach a place, the weakest first. */
const REACH: Record<TablePlace, TablePlace[]> = {
  header: ['header'],
  body: ['body'],
  groupFirstRow: ['body', 'groupFirstRow'],
  firstRow: ['body', 'firstRow'],
  groupHeader: ['groupHeader'],
  groupTotal: ['groupTotal'],
  total: ['total'],
};

const BOLD: Declared = { bold: true };
const GROUP_NAME: Declared = { bold: true, align: 'left' };

/** Settles which rules reach which cells, and in what order. docs/styling.md states the precedence. */
export class Cascade {
  readonly #layers: Rule[][];
  readonly #regional: Regional;
  readonly #base: Declared;
  readonly #grouped: boolean;

  /** A rule of a later layer beats any of an earlier one. */
  constructor(layers: readonly (readonly StyleRule[])[], regional: Regional, align: Align | 'auto', grouped: boolean) {
    this.#layers = layers.map((rules) => rules.flatMap(readRule).sort((a, b) => rank(a) - rank(b)));
    this.#regional = regional;
    this.#base = align === 'auto' ? {} : { align };
    this.#grouped = grouped;
  }

  /** Whether any rule names the place. */
  names(place: TablePlace): boolean {
    return this.#layers.some((rules) => rules.some((rule) => rule.place === place));
  }

  /**
   * A column's values at a place. A total that is `unlike` its column, as a count is unlike the prices counted,
   * stands where they do but does not take the format that was given for them. Nor does one that `counts` take a
   * format that was given for all numbers, which may be a currency.
   */
  at(frame: Frame, place: TablePlace, unlike?: Column, counts = false): Styled {
    const rules = this.#reaching(frame, place, true).map((rule) => {
      if (!unlike || rule.place || !(rule.columns || counts)) return rule;
      return { ...rule, style: { ...rule.style, format: rule.columns ? undefined : forCounts(rule.style.format) } };
    });
    const base = unlike ? { align: this.#alignOf(unlike) } : this.#base;
    const own = place === 'groupHeader' ? GROUP_NAME : place === 'total' || place === 'groupTotal' ? BOLD : {};
    // What sets a place apart gives way only to a rule that names the place.
    const named = rules.filter((rule) => rule.place && rule.when === undefined).map((rule) => rule.style);
    const kept = Object.fromEntries(Object.entries(own).filter(([key]) => !named.some((style) => key in style)));
    const conditions = rules
      .filter((rule) => rule.when !== undefined && !frame.filler)
      .map((rule) => conditionOf(rule, frame, this.#regional));
    return new Styled(frame, { ...stack(base, rules), ...kept }, this.#regional, conditions);
  }

  /** The cell of a line of totals that holds its label, or nothing. */
  label(frame: Frame, place: TablePlace): Styled {
    const rules = this.#reaching(frame, place, false).filter((rule) => !rule.type);
    return new Styled(
      { ...frame, type: 'text', wraps: true },
      { ...stack(BOLD, rules), format: undefined },
      this.#regional,
    );
  }

  header(column: Column, title: string): { title: string; header: Look } {
    const style = stack({ bold: true, align: this.#alignOf(column) }, this.#reaching(column, 'header', false));
    return { title: recase(title, style.case, this.#regional.locale), header: lookOf(style, column) };
  }

  #alignOf(column: Column): Align {
    return lookOf(stack(this.#base, this.#reaching(column, undefined, true)), column).align;
  }

  #reaching({ name, type }: Column, place: TablePlace | undefined, placeless: boolean): Rule[] {
    const places: (TablePlace | undefined)[] = [...(placeless ? [undefined] : []), ...(place ? REACH[place] : [])];
    if (place === 'firstRow' && this.#grouped) places.splice(-1, 0, 'groupFirstRow');
    const suits = (rule: Rule) =>
      (rule.columns?.includes(name) ?? true) &&
      (rule.type === undefined || rule.type === type || (rule.type === 'number' && isNumeric(type)));
    return this.#layers.flatMap((rules) =>
      places.flatMap((each) => rules.filter((rule) => rule.place === each && suits(rule))),
    );
  }
}

function readRule({ column, type, place, when, ...options }: StyleRule): Rule[] {
  const style = declare(options as Declared);
  const columns = column === undefined ? undefined : [column].flat();
  return [place].flat().map((each) => ({ columns, type, place: each, when, style }));
}

const rank = ({ columns, type }: Rule) => (columns ? 3 : type === undefined ? 0 : type === 'number' ? 1 : 2);

function stack(base: Declared, rules: readonly Rule[]): Declared {
  return rules.reduce((under, { when, style }) => (when === undefined ? overlay(under, style) : under), base);
}

function forCounts(format: Declared['format']): Declared['format'] {
  if (typeof format !== 'object') return undefined;
  const { separators, locale } = format;
  return { ...(separators !== undefined && { separators }), ...(locale && { locale }) };
}

function conditionOf({ when, type: chosen, style }: Rule, { name, type }: Column, { locale }: Regional): Condition {
  const holds = holdsType(type);
  // Its values are strings of digits, and 5 is the same as '5.00'.
  if (type === 'bigdecimal' && typeof when !== 'function' && holds(String(when))) {
    const compare = comparator(type, locale);
    return { style, test: (value) => holds(value) && compare(value, String(when)) === 0 };
  }
  if (typeof when !== 'function') return { style, test: (value) => value === when };
  const test = (value: Value) => {
    try {
      return holds(value) && atOnce(when(chosen === 'number' ? Number(value) : value));
    } catch (thrown) {
      throw failureOf(`The \`when\` of a style for the column "${name}"`, thrown, { column: name });
    }
  };
  return { style, test };
}
