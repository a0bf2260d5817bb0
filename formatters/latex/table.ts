import {
  type FormatContext,
  type GroupLabel,
  headerRuns,
  type LaidColumn,
  type LaidTable,
  pageGeometry,
  type RowLook,
  type RowsBand,
  type RuleWeight,
  type Totals,
  visibleCells,
} from '../../format.js';
import { color, type Escape, fontSize, points } from './escape.js';
import { type Fit, fitTable } from './metrics.js';
import { type Cell, RowSetter } from './rows.js';

export async function writeTable(table: LaidTable, context: FormatContext, tex: Escape): Promise<void> {
  const { width, margins } = pageGeometry(context.style.page);
  const fit = await fitTable(table, width - margins.left - margins.right, tex);
  if (fit.fontSize < Math.min(table.style.minFontSize, table.style.fontSize)) {
    const message =
      `A table of ${table.columns.length} columns fits the line only in type of ${fit.fontSize.toFixed(1)} points. ` +
      "Hide some columns, or set `page: { layout: 'landscape' }` or a larger `size`.";
    context.warn({ code: 'TABLE_TOO_WIDE', message });
  }
  const long = new LongTable(table, fit, context, tex);
  for await (const band of table.bands) {
    if (band.kind === 'header') long.open(true);
    else if (band.kind === 'groupHeader') long.groupName(band.group, band.newPage);
    else if (band.kind === 'rows') long.body(band);
    else if (band.kind === 'groupTotal' || band.kind === 'total') long.totals(band, band.kind === 'total');
    else if (band.kind === 'groupEnd' && band.gap) long.space(0.5);
  }
  long.end();
}

type Weights = readonly (RuleWeight | undefined)[];

const weightsOf = (cells: readonly Cell[], side: 'ruleBefore' | 'ruleAfter'): Weights =>
  cells.flatMap(({ span, look }) => Array<RuleWeight | undefined>(span).fill(look[side]));

interface RowManner {
  readonly fill?: string | null;
  readonly rowLook?: RowLook | undefined;
  /** The rule above it, where no style says otherwise. */
  readonly rule?: RuleWeight | undefined;
  /** Keep it on one page with the row before, or with the next. */
  readonly keep?: 'before' | 'after';
}

/** One `longtable`, or one for each group in the `inline` style. */
class LongTable {
  readonly #setter: RowSetter;
  /** Rows that wait to head the next `longtable`: the title, and groups' names. */
  #captions: Cell[] = [];
  #open = false;
  /** The last row is ended only when the next is known, which decides whether a page may break there. */
  #last: { rules: Weights; keeps: boolean } | undefined;
  #space = 0;
  #newPage = false;
  #count = 0;

  constructor(
    private readonly table: LaidTable,
    private readonly fit: Fit,
    private readonly context: FormatContext,
    tex: Escape,
  ) {
    const { columns, title, style } = table;
    const { labels, text } = context.style;
    const aligns = columns.map(({ align }) => align);
    this.#setter = new RowSetter(aligns, fit, tex, {
      ellipsis: labels.ellipsis,
      mutedColor: text.mutedColor,
      ruleColor: style.ruleColor,
    });
    const look = { align: 'left', bold: true, italic: false, underline: false, indent: 0 } as LaidColumn;
    if (title) this.#captions.push({ at: 0, span: columns.length, text: title, look });
    context.write(
      `\\begingroup${fontSize(fit.fontSize)}\n` +
        `\\setlength{\\tabcolsep}{${points((fit.gap * fit.fontSize) / 2)}}` +
        `\\renewcommand{\\arraystretch}{${(1 + (2 * style.padding[0]) / (1.2 * style.fontSize)).toFixed(2)}}\n` +
        // booktabs' space around rules would leave white gaps in a filled row.
        '\\setlength{\\aboverulesep}{0pt}\\setlength{\\belowrulesep}{0pt}' +
        `\\arrayrulecolor${color(style.ruleColor)}\n`,
    );
  }

  open(titled: boolean): void {
    this.#close();
    const captions = this.#captions.map((cell) => `${this.#setter.row([cell], null)} \\\\\n`).join('');
    const head = titled ? this.#header() : '\\toprule\n';
    this.context.write(
      `${this.#newPage ? '\\newpage\n' : ''}\\begin{longtable}[l]{\n${this.#setter.columnTypes}}\n` +
        `${captions && `${captions}${head}\\endfirsthead\n`}${head}\\endhead\n`,
    );
    [this.#open, this.#newPage, this.#captions, this.#space] = [true, false, [], 0];
  }

  groupName({ text, column, level, columnIndex }: GroupLabel, newPage: boolean): void {
    this.#newPage ||= newPage && this.#last !== undefined;
    if (columnIndex !== undefined) return;
    const look = {
      ...column,
      color: column.color ?? this.context.style.text.accentColor,
      indent: column.indent + 2 * level,
    };
    const cell = { at: 0, span: this.table.columns.length, text, look };
    if (this.table.inlineHeader) {
      this.#close();
      this.#captions.push(cell);
    } else this.#row([cell], { keep: 'after' });
  }

  body({ texts, styles, rowLooks }: RowsBand): void {
    const { columns, style } = this.table;
    texts.forEach((line, index) => {
      const own = styles?.[index];
      const cells = visibleCells(columns.length, own).map(({ at, span }): Cell => {
        const look = own?.[at]?.column ?? (columns[at] as LaidColumn);
        return { at, span, text: line[at] as string, look, maxLines: look.maxLines, detailAt: own?.[at]?.detailAt };
      });
      this.#row(cells, { fill: this.#count++ % 2 ? style.stripeFill : null, rowLook: rowLooks?.[index] });
    });
  }

  totals({ label, labelSpan, cells, looks, rowLook, index }: Totals, grand: boolean): void {
    const line = visibleCells(looks.length, [{ span: labelSpan }]).map(
      ({ at, span }): Cell => ({
        at,
        span,
        text: at === 0 ? label : (cells[at]?.text ?? ''),
        look: looks[at] as LaidColumn,
      }),
    );
    const fill = grand ? null : this.table.style.groupTotalFill;
    this.#row(line, { fill, rowLook, rule: index === 0 && !fill ? 'thin' : undefined, keep: 'before' });
  }

  /** Asks for so many lines of space before the next row. */
  space(lines: number): void {
    this.#space = Math.max(this.#space, lines);
  }

  end(): void {
    if (this.#captions.length > 0) this.open(false);
    this.#close();
    // colortbl sets the colour of rules for good, whatever group it is in.
    this.context.write('\\arrayrulecolor{black}\\endgroup\n');
  }

  #header(): string {
    const { columns, style, spanningHeaders } = this.table;
    const cells = columns.map(({ title, header }, at): Cell => {
      return { at, span: 1, text: title, look: { ...header, color: header.color ?? style.headerColor ?? undefined } };
    });
    const row = (some: Cell[]) => `${this.#setter.row(some, style.headerFill)} \\\\\n`;
    const above = headerRuns(this.table).map(({ at, span, title = '' }): Cell => {
      return { at, span, text: title, look: { ...(cells[at] as Cell).look, align: 'center' } };
    });
    const under = spanningHeaders.map(({ start, span }) => `\\cmidrule(lr){${start + 1}-${start + span}}`).join('');
    const [before, after] = [weightsOf(cells, 'ruleBefore'), weightsOf(cells, 'ruleAfter')];
    return (
      (before.some(Boolean) ? this.#setter.rules(before) : '\\toprule\n') +
      (under && `${row(above)}${style.headerFill ? '' : `${under}\n`}`) +
      row(cells) +
      (after.some(Boolean) ? this.#setter.rules(after.map((weight) => weight ?? 'thin')) : '\\midrule\n')
    );
  }

  #row(cells: readonly Cell[], { fill, rowLook, rule, keep }: RowManner): void {
    if (!this.#open) this.open(false);
    const last = this.#last;
    const kept = !this.#newPage && (last?.keeps || keep === 'before');
    const weights = weightsOf(cells, 'ruleBefore').map((weight, at) => weight ?? last?.rules[at] ?? rule);
    const space = Math.max(this.#space, rowLook?.spaceBefore ?? 0) * this.fit.fontSize * 1.2;
    this.context.write(
      (last ? ` \\\\${kept ? '*' : ''}\n` : '') +
        (this.#newPage ? '\\newpage\n' : space > 0 ? `\\noalign{\\vskip${points(space)}}\n` : '') +
        this.#setter.rules(weights) +
        this.#setter.row(cells, fill),
    );
    this.#last = { rules: weightsOf(cells, 'ruleAfter'), keeps: keep === 'after' };
    [this.#space, this.#newPage] = [rowLook?.spaceAfter ?? 0, false];
  }

  #close(): void {
    if (!this.#open) return;
    const last = this.#last;
    const rules = last?.rules.some(Boolean) ? this.#setter.rules(last.rules) : '\\bottomrule\n';
    this.context.write(`${last ? ` \\\\*\n${rules}` : ''}\\end{longtable}\n`);
    [this.#open, this.#last] = [false, undefined];
  }
}
