import { applyShares, breakLongWords, fitWidths, type LaidTable, type Ruler } from '../../format.js';
import type { Escape } from './escape.js';

const CLASSES: [RegExp, number][] = [
  [/[ijlI.,:;!'|[\]]/, 0.3],
  [/[ ftr()\u00a0\u202f-]/, 0.39],
  [/[mwMW@%#&+=<>]/, 0.92],
  [/[A-Z_]/, 0.73],
];

const WIDTHS = Array.from({ length: 0x180 }, (_, code) => {
  const [letter = ''] = String.fromCharCode(code).normalize('NFD');
  return CLASSES.find(([pattern]) => pattern.test(letter))?.[1] ?? (letter < '\x80' ? 0.54 : 0.8);
});

/** A line's width in ems. TeX does the setting, so this is an estimate for Latin Modern Sans that errs on the wide side. */
export function ems(line: string, bold: boolean): number {
  let width = 0;
  for (let at = 0; at < line.length; at++) width += WIDTHS[line.charCodeAt(at)] ?? 1;
  return bold ? width * 1.1 : width;
}

/** Room for the lean of an italic letter, and for the estimate to be short. */
const LEEWAY = 0.2;

const widest = (texts: string[], bold: boolean) =>
  texts.reduce((most, text) => Math.max(most, ems(text, bold)), 0) + LEEWAY;

/** Breaks a line into pieces of at most `width` ems, between words where it can. */
export function wrap(line: string, width: number, bold: boolean): string[] {
  const lines: string[] = [];
  let [current, used] = ['', 0];
  for (const word of line.split(/(?<= )/)) {
    for (const piece of ems(word.trimEnd(), bold) > width ? (word.match(/\P{M}\p{M}*|\p{M}+/gu) ?? []) : [word]) {
      if (used > 0 && used + ems(piece.trimEnd(), bold) > width + 0.01) {
        lines.push(current.trimEnd());
        [current, used] = ['', 0];
      }
      [current, used] = [current + piece, used + ems(piece, bold)];
    }
  }
  return [...lines, current];
}

export interface Fit {
  /** The room for each column's text, in ems. */
  readonly widths: readonly number[];
  /** Each column's part in what the line turns out to have more or less than was planned, as a fragment's may. */
  readonly gives: readonly number[];
  /** In ems: the space between two columns' texts, and the whole line. */
  readonly gap: number;
  readonly line: number;
  /** In points. It is below the style's when the table had to shrink. */
  readonly fontSize: number;
}

/** Fits a table to a line of so many points: by wrapping, then by breaking long words, then in smaller type. */
export async function fitTable(table: LaidTable, lineWidth: number, tex: Escape): Promise<Fit> {
  const { columns, style } = table;
  const gap = (2 * style.padding[1]) / style.fontSize;
  const ruler: Ruler = {
    gap,
    line: (text, bold) => widest(tex.printed(text), bold),
    word: (text, bold) => widest(tex.printed(text).join(' ').split(' '), bold),
  };
  const measured = await table.measure(ruler);
  const gaps = gap * columns.length;
  const attempts = [20, 12, 8].map((longest) => {
    const extents = breakLongWords(measured, columns, longest);
    return { extents, least: extents.reduce((sum, { min }) => sum + min, gaps) };
  });
  const fitting = (size: number) => attempts.find(({ least }) => least <= lineWidth / size);
  const { extents, least } = fitting(style.minFontSize) ?? (attempts[2] as (typeof attempts)[number]);
  const fontSize = Math.min(style.fontSize, lineWidth / least);
  const line = lineWidth / fontSize;

  const widths = fitWidths(applyShares(extents, columns, line - gaps), line - gaps);
  const free = columns.map(({ width, share }) => width === undefined && share === undefined);
  const spare = style.width === 'full' ? widths.reduce((left, width) => left - width, line - gaps) : 0;
  const each = Math.max(0, spare) / Math.max(1, free.filter(Boolean).length);
  const stretched = widths.map((width, at) => width + (free[at] ? each : 0));
  const slack = line - least;
  const gives = stretched.map((width, at) =>
    slack > 1 ? Math.max(0, width - (extents[at]?.min ?? 0)) / slack : (width + gap) / line,
  );
  return { widths: stretched, gives, gap, line, fontSize };
}
