import type { Align, Look, RuleWeight } from '../../format.js';
import { color, type Escape, points } from './escape.js';
import { ems, type Fit, wrap } from './metrics.js';

export interface Cell {
  readonly at: number;
  readonly span: number;
  readonly text: string;
  readonly look: Look;
  readonly maxLines?: number | undefined;
  readonly detailAt?: number | undefined;
}

export const RAGGED: Record<Align, string> = { left: '\\raggedright', center: '\\centering', right: '\\raggedleft' };

/** longtable breaks pages only between rows, so a taller row is set as several. */
const TALLEST = 12;

const RULES = {
  thin: '\\hrule height\\lightrulewidth',
  thick: '\\hrule height1.2pt',
  double: '\\hrule height\\lightrulewidth',
  dotted: '\\hbox to2pt{\\vrule width0.6pt height0.6pt\\hss}',
};

/** Sets the rows of one table. Widths follow `\linewidth`, so that a fragment fits whatever line it is put on. */
export class RowSetter {
  constructor(
    private readonly aligns: readonly Align[],
    private readonly fit: Fit,
    private readonly tex: Escape,
    private readonly marks: Readonly<Record<'ellipsis' | 'mutedColor' | 'ruleColor', string>>,
  ) {}

  get columnTypes(): string {
    return this.aligns.map((align, at) => `  ${this.#columnType(at, 1, align)}`).join('\n');
  }

  /** The source of a row, without its end. */
  row(cells: readonly Cell[], fill: string | null | undefined): string {
    const stacks = cells.map((cell) => this.#lines(cell));
    const height = stacks.reduce((most, lines) => Math.max(most, lines.length), 1);
    const step = height > TALLEST ? 1 : TALLEST;
    const rows: string[] = [];
    for (let from = 0; from < height; from += step) {
      const sources = cells.map((cell, index) => this.#cell(cell, stacks[index]?.slice(from, from + step) ?? []));
      rows.push((fill ? `\\rowcolor${color(fill)} ` : '') + sources.join(' & '));
    }
    return rows.join(' \\\\\n');
  }

  /** The rules between two rows, from each column's weight. booktabs' own would let a page break after them. */
  rules(weights: readonly (RuleWeight | undefined)[]): string {
    const drawn = weights.map((weight) => (weight === 'none' ? undefined : weight));
    const line = (some: typeof drawn) => {
      const starts = some.flatMap((weight, at) => (at > 0 && weight === some[at - 1] ? [] : at));
      const runs = starts.map((at, index) => {
        const weight = some[at];
        const rule = weight ? `{\\color${color(this.marks.ruleColor)}\\leaders${RULES[weight]}\\hfill\\kern0pt}` : '';
        return `\\multispan{${(starts[index + 1] ?? some.length) - at}}${rule}`;
      });
      return `${runs.join('&')}\\cr\\noalign{\\nobreak}\n`;
    };
    if (!drawn.some(Boolean)) return '';
    const second = drawn.map((weight) => (weight === 'double' ? weight : undefined));
    return line(drawn) + (second.some(Boolean) ? `\\noalign{\\vskip1.2pt}${line(second)}` : '');
  }

  #room(at: number, span: number): number {
    const { widths, gap } = this.fit;
    return span === 1
      ? (widths[at] as number)
      : widths.slice(at, at + span).reduce((sum, each) => sum + each + gap, -gap);
  }

  #columnType(at: number, span: number, align: Align): string {
    const { gives, line, fontSize } = this.fit;
    const part = Number(
      gives
        .slice(at, at + span)
        .reduce((sum, each) => sum + each, 0)
        .toFixed(4),
    );
    // A little is held back, so that rounding cannot make the table wider than the line.
    const rest = (this.#room(at, span) - part * line) * fontSize - 0.02 * span;
    const width = part > 0 ? `\\dimexpr${part}\\linewidth${rest < 0 ? '' : '+'}${points(rest)}\\relax` : points(rest);
    return `>{${RAGGED[align]}\\arraybackslash}p{${width}}`;
  }

  /** A cell's lines, escaped. TeX wraps them, unless they have to be counted or underlined, or a word is too long. */
  #lines({ at, span, text, look, maxLines, detailAt = text.length }: Cell): string[] {
    if (text === '') return [];
    const room = this.#room(at, span) - look.indent * 0.54;
    const fits = (piece: string) => ems(piece, look.bold) <= room + 0.01;
    const counted = maxLines !== undefined || look.underline || ems(text, look.bold) > room * 4;
    const split = (part: string) =>
      this.tex
        .printed(part)
        .flatMap((line) =>
          fits(line) || (!counted && line.split(' ').every(fits)) ? line : wrap(line, room, look.bold),
        );
    const detailed = detailAt < text.length;
    const own = detailAt === 0 ? [] : split(detailed ? text.slice(0, detailAt - 1) : text);
    const all = detailed ? [...own, ...split(text.slice(detailAt))] : own;
    const kept = all.slice(0, maxLines);
    if (kept.length < all.length) kept.push(kept.pop() + this.marks.ellipsis);
    return kept.map((line, index) => {
      const source = look.underline ? `\\underline{\\smash{${this.tex(line)}}}` : this.tex(line);
      return index < own.length ? source : `\\textcolor${color(this.marks.mutedColor)}{${source}}`;
    });
  }

  #cell({ at, span, look }: Cell, lines: readonly string[]): string {
    let source = lines.join('\\mbox{}\\linebreak{}');
    if (source !== '') {
      if (look.bold) source = `\\textbf{${source}}`;
      if (look.italic) source = `\\textit{${source}}`;
      if (look.color) source = `\\textcolor${color(look.color)}{${source}}`;
      if (look.indent > 0)
        source = `\\advance\\${look.align === 'right' ? 'right' : 'left'}skip${look.indent / 2}em ${source}`;
    }
    if (look.fill) source = `\\cellcolor${color(look.fill)}${source}`;
    if (span === 1 && (source === '' || look.align === this.aligns[at])) return source;
    return `\\multicolumn{${span}}{${this.#columnType(at, span, look.align)}}{${source}}`;
  }
}
