import type { RuleWeight } from '../../format.js';
import type { BorderName, CustomBorder, Lines, TextSettings } from './settings.js';

export type Weight = Exclude<RuleWeight, 'none'>;

type Solid = Exclude<Weight, 'dotted'>;

/** The characters of a border, and the lines that it draws. */
export interface Border {
  readonly lines: Required<Lines>;
  readonly strokes: Readonly<Record<Weight, string>>;
  /** The upright lines at the sides, and between columns. */
  readonly side: string;
  readonly divider: string;
  /** The weight of the top and the bottom. */
  readonly edge: Weight;
  /** The weights of the rules that a table gets unasked: around its parts, and above its total. */
  readonly light: Weight | undefined;
  readonly strong: Weight | undefined;
  /** Whether rules break between columns, and groups are parted by space. */
  readonly open: boolean;
  /** The nine places, in reading order, where a rule of this weight meets a side or a divider. */
  junctions(rule: Weight, atSide: boolean): readonly string[];
}

/** By the weight of the upright line, then of the rule. Unicode has none that join a thick line to a double one. */
const BOX: Record<Solid, Record<Solid, string>> = {
  thin: { thin: '┌┬┐├┼┤└┴┘', thick: '┍┯┑┝┿┥┕┷┙', double: '╒╤╕╞╪╡╘╧╛' },
  thick: { thin: '┎┰┒┠╂┨┖┸┚', thick: '┏┳┓┣╋┫┗┻┛', double: '┏┳┓┣╋┫┗┻┛' },
  double: { thin: '╓╥╖╟╫╢╙╨╜', thick: '╔╦╗╠╬╣╚╩╝', double: '╔╦╗╠╬╣╚╩╝' },
};

const FRAME = { top: true, bottom: true, left: true, right: true, header: true, columns: true, rows: false };
const NO_FRAME = { ...FRAME, top: false, bottom: false, left: false, right: false, columns: false };

function box(edge: Solid, side: string, round = false): Border {
  return {
    lines: FRAME,
    strokes: { thin: '─', thick: '━', double: '═', dotted: '┄' },
    side,
    divider: '│',
    edge,
    light: 'thin',
    strong: edge === 'thick' ? 'thick' : 'double',
    open: false,
    junctions(rule, atSide) {
      const weight = rule === 'dotted' ? 'thin' : rule;
      return [...(round && atSide && weight === 'thin' ? '╭┬╮├┼┤╰┴╯' : BOX[atSide ? edge : 'thin'][weight])];
    },
  };
}

function custom({ horizontal, strong, vertical = '|', junctions = '+' }: CustomBorder): Border {
  const nine = [...junctions].length === 9 ? [...junctions] : Array<string>(9).fill(junctions);
  return {
    lines: FRAME,
    strokes: { thin: horizontal ?? '-', thick: strong ?? '#', double: strong ?? '=', dotted: '.' },
    side: vertical,
    divider: vertical,
    edge: 'thin',
    light: 'thin',
    strong: 'double',
    open: false,
    junctions: () => nine,
  };
}

export const PLAIN: Border = { ...custom({}), lines: NO_FRAME, open: true };

const BORDERS: Record<BorderName, Border> = {
  plain: PLAIN,
  blank: { ...PLAIN, lines: { ...NO_FRAME, header: false }, light: undefined, strong: undefined },
  ascii: custom({}),
  unicode: box('thin', '│'),
  round: box('thin', '│', true),
  thick: box('thick', '┃'),
  double: box('double', '║'),
  // Markdown's syntax leaves no choice of lines, so markdown-table.ts writes it.
  markdown: PLAIN,
};

export function borderOf({ border, lines }: Pick<TextSettings, 'border' | 'lines'>): Border {
  const chosen = typeof border === 'string' ? BORDERS[border] : custom(border);
  const all = { ...chosen.lines, ...lines };
  return { ...chosen, lines: all, open: chosen.open && !all.left && !all.right && !all.columns };
}

const STRENGTH: (Weight | undefined)[] = [undefined, 'dotted', 'thin', 'double', 'thick'];

export function stronger(a: Weight | undefined, b: Weight | undefined): Weight | undefined {
  return STRENGTH.indexOf(a) >= STRENGTH.indexOf(b) ? a : b;
}
