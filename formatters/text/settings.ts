import { type Align, type Shape, shape } from '../../format.js';
import { harmless, widthOf } from '../monospace/lines.js';

export const BORDER_NAMES = ['plain', 'ascii', 'unicode', 'round', 'thick', 'double', 'markdown', 'blank'] as const;

export type BorderName = (typeof BORDER_NAMES)[number];

/** Every character must be one column wide. What is left out is as in `ascii`. */
export interface CustomBorder {
  horizontal?: string;
  /** For `thick` and `double` rules, such as the one above the total. */
  strong?: string;
  vertical?: string;
  /** One for all, or nine in reading order, as in `'┌┬┐├┼┤└┴┘'`. */
  junctions?: string;
}

/** Which lines are drawn. What is left out is as the border has it. */
export interface Lines {
  top?: boolean;
  bottom?: boolean;
  left?: boolean;
  right?: boolean;
  /** Under the header. */
  header?: boolean;
  /** Between columns. */
  columns?: boolean;
  /** Between body rows. */
  rows?: boolean;
}

/** A look for the parts of body cells that match. */
interface Highlight {
  /** A string matches as it is written. */
  pattern: RegExp | string;
  /** By default, every column. */
  column?: string | readonly string[];
  color?: string;
  fill?: string;
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
}

/** One for both sides, or left and right. */
type Sides = number | readonly [number, number];

export interface TextSettings {
  /** The longest line, in characters. By default the terminal's. With neither, prose wraps at 100. */
  width: number | null;
  border: BorderName | CustomBorder;
  lines: Lines;
  borderColor: string | null;
  /** Spaces beside each cell's text. */
  padding: Sides;
  /** Spaces beside each table. */
  margin: Sides;
  /** Whether a frame takes in the table's title, or else the heading just before it. */
  titleInside: boolean;
  titleAlign: Align;
  /** Text at the foot of each table. */
  footer: string | null;
  wrap: 'word' | 'character';
  /** Show the header again after this many rows. */
  repeatHeader: number | null;
  highlights: readonly Highlight[];
  /** Whether colours and emphasis are written. `auto` does so on a terminal. A number forces that many bits of colour. */
  ansi: 'auto' | boolean | 4 | 8 | 24;
  /** Obey the colour codes that are in the data. Any other control sequence is still made visible. */
  keepColors: boolean;
}

const orNull = (some: Shape) => shape.either(some, shape.oneOf(null));

const spaces = shape.whole(0, 100);
const sides = shape.either(
  spaces,
  shape.test(
    'two of them, for left and right',
    (value) => Array.isArray(value) && value.length === 2 && value.every(spaces.accepts),
  ),
);

const glyphs = (expected: string, ...counts: number[]) =>
  shape.test(
    expected,
    (value) =>
      typeof value === 'string' &&
      counts.includes([...value].length) &&
      [...value].every((glyph) => glyph !== '\n' && harmless(glyph) === glyph && widthOf(glyph) === 1),
  );
const glyph = glyphs('one character that is one column wide', 1);

const flags = <Key extends string>(...keys: Key[]) =>
  Object.fromEntries(keys.map((key) => [key, shape.boolean])) as Record<Key, Shape>;

const highlightKeys: Record<keyof Highlight, Shape> = {
  pattern: shape.test(
    'a regular expression, or a string that is not empty',
    (value) => value instanceof RegExp || (typeof value === 'string' && value !== ''),
  ),
  column: shape.either(shape.text, shape.list(shape.text)),
  color: shape.color,
  fill: shape.color,
  ...flags('bold', 'italic', 'underline'),
};

const defaults: TextSettings = {
  width: null,
  border: 'plain',
  lines: {},
  borderColor: null,
  padding: 1,
  margin: 0,
  titleInside: true,
  titleAlign: 'center',
  footer: null,
  wrap: 'word',
  repeatHeader: null,
  highlights: [],
  ansi: 'auto',
  keepColors: false,
};

const shapes: Record<keyof TextSettings, Shape> = {
  width: orNull(shape.whole(10)),
  border: shape.either(
    shape.oneOf(...BORDER_NAMES),
    shape.object({
      horizontal: glyph,
      strong: glyph,
      vertical: glyph,
      junctions: glyphs('one character or nine, each one column wide', 1, 9),
    } satisfies Record<keyof CustomBorder, Shape>),
  ),
  lines: shape.object(flags<keyof Lines>('top', 'bottom', 'left', 'right', 'header', 'columns', 'rows')),
  borderColor: orNull(shape.color),
  padding: sides,
  margin: sides,
  titleInside: shape.boolean,
  titleAlign: shape.oneOf('left', 'center', 'right'),
  footer: orNull(shape.text),
  wrap: shape.oneOf('word', 'character'),
  repeatHeader: orNull(shape.whole(1)),
  highlights: shape.list(shape.object(highlightKeys, ['pattern'])),
  ansi: shape.oneOf('auto', true, false, 4, 8, 24),
  keepColors: shape.boolean,
};

export const settings = { defaults, shapes };
