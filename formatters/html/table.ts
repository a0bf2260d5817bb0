import {
  escapeMarkup,
  type GroupLabel,
  type LaidColumn,
  type LaidTable,
  type RowLook,
  type RowsBand,
  type Totals,
  visibleCells,
} from '../../format.js';
import { cellAttributes, cellContent, classed, className, colspan, lookAttributes } from './cells.js';
import { columnGroups, headerRows } from './header.js';

interface Setting {
  readonly attributes: string;
  /** What screen readers call a table that has no title of its own. */
  readonly name: string | undefined;
}

/** Writes one `<table>`, with a `<tbody>` for each group. */
export class HtmlTable {
  readonly #table: LaidTable;
  readonly #setting: Setting;
  readonly #write: (html: string) => void;
  readonly #attributes = {
    body: cellAttributes(false),
    name: cellAttributes(true, 'name'),
    total: cellAttributes(true),
  };
  #columnGroups = '';
  #open = false;
  #section: 'tbody' | 'tfoot' | undefined;
  #bodyClasses: string[] = [];
  #groups: GroupLabel[] = [];
  /** The rows of this group so far, and the space that the last one asked for after it. */
  #count = 0;
  #space = 0;
  /** Whether the group that has ended wants space before the next. */
  #gap = false;

  constructor(table: LaidTable, setting: Setting, write: (html: string) => void) {
    this.#table = table;
    this.#setting = setting;
    this.#write = write;
  }

  async write(): Promise<void> {
    this.#columnGroups = await columnGroups(this.#table);
    let previous = '';
    for await (const band of this.#table.bands) {
      if (band.kind === 'header') this.#header();
      else if (band.kind === 'groupHeader') this.#groupHeader(band.group, band.newPage, previous === 'groupHeader');
      else if (band.kind === 'rows') this.#into('tbody', this.#rows(band));
      else if (band.kind === 'groupTotal')
        this.#into('tbody', this.#totals(band, `group-total level-${band.group.level + 1}`));
      else if (band.kind === 'total') this.#into('tfoot', this.#totals(band, 'total'));
      else this.#gap ||= band.gap;
      previous = band.kind;
    }
    this.#closeTable();
  }

  #header(): void {
    this.#openTable();
    // In the inline style the header follows a group's name, inside the group's own section.
    this.#write(
      this.#section
        ? `${headerRows(this.#table, ' class="header"')}\n`
        : `<thead>${headerRows(this.#table, '')}</thead>\n`,
    );
  }

  #groupHeader(group: GroupLabel, newPage: boolean, nested: boolean): void {
    const space = this.#spacer(this.#gap ? 1 : 0);
    if (space) this.#into('tbody', space);
    if (!nested) this.#closeSection();
    if (newPage) this.#bodyClasses.push('new-page');
    this.#groups = [...this.#groups.slice(0, group.level), group];
    [this.#count, this.#gap] = [0, false];
    if (group.columnIndex !== undefined) return;
    const attributes = `scope="rowgroup"${colspan(this.#table.columns.length)}${lookAttributes(group.column, true)}`;
    this.#into(
      'tbody',
      `<tr class="group level-${group.level + 1}"><th ${attributes}>${escapeMarkup(group.text)}</th></tr>\n`,
    );
  }

  #rows({ texts, styles, rowLooks }: RowsBand): string {
    const { columns, style } = this.#table;
    const named = this.#groups
      .filter(({ style }) => style === 'justified' || style === 'separated')
      .map((group) => group.columnIndex);
    const plain = visibleCells(columns.length, undefined);
    const usual = columns.map(this.#attributes.body);
    let html = '';
    texts.forEach((cells, row) => {
      const own = styles?.[row];
      html += this.#rowStart(rowLooks?.[row], this.#count++ % 2 === 1 && style.stripeFill !== null && 'stripe');
      for (const { at, span } of own?.length ? visibleCells(cells.length, own) : plain) {
        const look = own?.[at]?.column;
        const column = look ?? (columns[at] as LaidColumn);
        const content = cellContent(cells[at] ?? '', column, own?.[at]?.detailAt);
        html +=
          content && named.includes(at)
            ? `<th scope="rowgroup"${this.#attributes.name(column)}>${content}</th>`
            : `<td${colspan(span)}${look ? this.#attributes.body(look) : usual[at]}>${content}</td>`;
      }
      html += '</tr>\n';
    });
    return html;
  }

  #totals({ label, labelSpan, cells, looks, rowLook, index }: Totals, kind: string): string {
    const { total } = this.#attributes;
    const figures = looks
      .slice(labelSpan)
      .map(
        (look, at) =>
          `<td${total(look)}>${cellContent(cells[labelSpan + at]?.text ?? '', { ...look, maxLines: undefined })}</td>`,
      );
    const heading = `<th scope="row"${colspan(labelSpan)}${lookAttributes(looks[0] as LaidColumn, true)}>${escapeMarkup(label)}</th>`;
    return `${this.#rowStart(rowLook, index === 0 ? `${kind} first` : kind)}${heading}${figures.join('')}</tr>\n`;
  }

  #rowStart(look: RowLook | undefined, kind: string | false): string {
    if (!look && !kind && this.#space === 0) return '<tr>';
    const space = this.#spacer(look?.spaceBefore ?? 0);
    this.#space = look?.spaceAfter ?? 0;
    return `${space}<tr${classed(kind, ...(look?.names.map((name) => className('row', name)) ?? []))}>`;
  }

  /** An empty row, as tall as the space that is due, or as `lines` if that is more. */
  #spacer(lines: number): string {
    const height = Math.max(lines, this.#space);
    this.#space = 0;
    const cell = `<td${colspan(this.#table.columns.length)} style="height: ${Math.round(height * 12) / 10}em"></td>`;
    return height > 0 ? `<tr class="space" aria-hidden="true">${cell}</tr>\n` : '';
  }

  #into(section: 'tbody' | 'tfoot', html: string): void {
    this.#openTable();
    if (this.#section !== section) {
      this.#closeSection();
      this.#write(`<${section}${classed(...this.#bodyClasses.splice(0))}>\n`);
      this.#section = section;
    }
    this.#write(html);
  }

  #openTable(): void {
    if (this.#open) return;
    const { title } = this.#table;
    const { attributes, name } = this.#setting;
    const caption =
      title || name
        ? `<caption${classed(!title && 'unseen')}>${escapeMarkup(title || (name as string))}</caption>\n`
        : '';
    this.#write(`<div class="table"><table${attributes}>\n${caption}${this.#columnGroups}`);
    this.#open = true;
  }

  #closeSection(): void {
    if (this.#section) this.#write(`</${this.#section}>\n`);
    this.#section = undefined;
  }

  #closeTable(): void {
    if (this.#table.title) this.#openTable();
    this.#closeSection();
    if (this.#open) this.#write('</table></div>\n');
  }
}
