import type { FormatSpec } from '../../values/value-format.js';

/**
 * Where text stands in the width that it has.
 *
 * @example
 * const align: Align = 'right';
 */
export type Align = 'left' | 'center' | 'right';

/**
 * `none` takes away a rule that a format would draw of its own accord.
 *
 * @example
 * const weight: RuleWeight = 'double';
 */
export type RuleWeight = 'thin' | 'thick' | 'double' | 'dotted' | 'none';

/** What a style may say about a cell. */
export interface Appearance {
  align?: Align;
  format?: FormatSpec;
  /** What an empty cell shows. */
  nullText?: string;
  case?: 'upper' | 'lower' | 'title' | 'none';
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  /** `#rrggbb` or a CSS colour's name. `null` goes back to the table's own. */
  color?: string | null;
  fill?: string | null;
  /** In characters, from the side that the text is aligned to. */
  indent?: number;
  /** A line above the cell. `true` is `thin`, and `false` is `none`. */
  ruleBefore?: RuleWeight | boolean;
  ruleAfter?: RuleWeight | boolean;
}

/** A style with its directives spelt out. */
export interface Declared extends Appearance {
  /** What a boolean adds when it is true, and when it is false. */
  byTruth?: readonly [Declared, Declared] | undefined;
}

/**
 * How a cell looks, all styles considered. Where something is undefined, the format's own manner holds.
 *
 * @example
 * const emphasize = (text: string, look: Look) => (look.bold ? `**${text}**` : text);
 */
export interface Look {
  readonly align: Align;
  readonly bold: boolean;
  readonly italic: boolean;
  readonly underline: boolean;
  /** `#rrggbb`. */
  readonly color: string | undefined;
  readonly fill: string | undefined;
  /** In characters, from the side that the text is aligned to. */
  readonly indent: number;
  readonly ruleBefore: RuleWeight | undefined;
  readonly ruleAfter: RuleWeight | undefined;
}

/** `over` wins, key by key, and so do the keys of its format. */
export function overlay(under: Declared, over: Declared): Declared {
  const given: Declared = Object.fromEntries(Object.entries(over).filter(([, value]) => value !== undefined));
  const [below, above] = [under.format, given.format].map((format) =>
    typeof format === 'string' ? { style: format } : format,
  );
  const yielding = (style: Declared) => Object.fromEntries(Object.entries(style).filter(([key]) => !(key in given)));
  return {
    ...under,
    ...(under.byTruth && { byTruth: [yielding(under.byTruth[0]), yielding(under.byTruth[1])] }),
    ...given,
    ...(typeof below === 'object' && typeof above === 'object' && { format: { ...below, ...above } }),
  };
}
