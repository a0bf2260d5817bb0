import {
  escapeMarkup,
  type GroupLabel,
  headerRuns,
  type LaidColumn,
  type LaidTable,
  type RowsBand,
  type Totals,
  visibleCells,
} from '../../format.js';

function classOf({ align, wraps }: LaidColumn): string {
  const names = [align !== 'left' && align, !wraps && 'figure'].filter(Boolean);
  return names.length > 0 ? ` class="${names.join(' ')}"` : '';
}

const colspan = (span: number) => (span > 1 ? ` colspan="${span}"` : '');

/** Writes one `<table>`, with a `<tbody>` for each group. */
export class HtmlTable {
  readonly #table: LaidTable;
  readonly #write: (html: string) => void;
  readonly #attributes: string;
  readonly #classes: string[];
  #open = false;
  #section: 'tbody' | 'tfoot' | undefined;
  #bodyClass = '';
  #groups: GroupLabel[] = [];

  constructor(table: LaidTable, attributes: string, write: (html: string) => void) {
    this.#table = table;
    this.#write = write;
    this.#attributes = attributes;
    this.#classes = table.columns.map(classOf);
  }

  async write(): Promise<void> {
    let previous = '';
    for await (const band of this.#table.bands) {
      if (band.kind === 'header') this.#header();
      else if (band.kind === 'groupHeader') this.#groupHeader(band.group, band.newPage, previous === 'groupHeader');
      else if (band.kind === 'rows') this.#into('tbody', this.#rows(band));
      else if (band.kind === 'groupTotal') this.#into('tbody', this.#totals(band, 'group-total'));
      else if (band.kind === 'total') this.#into('tfoot', this.#totals(band, 'total'));
      else if (band.gap) this.#bodyClass = 'gap';
      previous = band.kind;
    }
    this.#closeTable();
  }

  #header(): void {
    const { columns, spanningHeaders } = this.#table;
    const title = (at: number, rowspan = '') => {
      const { title, width } = columns[at] as LaidColumn;
      return `<th scope="col"${rowspan}${this.#classes[at]}${width ? ` style="width: ${width}ch"` : ''}>${escapeMarkup(title)}</th>`;
    };
    const runs = headerRuns(this.#table);
    const upper = runs.map((run) =>
      run.title === undefined
        ? title(run.at, spanningHeaders.length > 0 ? ' rowspan="2"' : '')
        : `<th scope="colgroup"${colspan(run.span)} class="spanning">${escapeMarkup(run.title)}</th>`,
    );
    const lower = spanningHeaders.flatMap(({ start, span }) =>
      Array.from({ length: span }, (_, at) => title(start + at)),
    );
    this.#openTable();
    const rows = `<tr>${upper.join('')}</tr>${lower.length > 0 ? `<tr>${lower.join('')}</tr>` : ''}`;
    // In the inline style the header follows a group's name, inside the group's own section.
    this.#write(this.#section ? `${rows.replaceAll('<tr>', '<tr class="header">')}\n` : `<thead>${rows}</thead>\n`);
  }

  #groupHeader(group: GroupLabel, newPage: boolean, nested: boolean): void {
    if (!nested) this.#closeSection();
    if (newPage) this.#bodyClass += ' new-page';
    this.#groups = [...this.#groups.slice(0, group.level), group];
    if (group.columnIndex !== undefined) return;
    const attributes = `scope="rowgroup"${colspan(this.#table.columns.length)}`;
    this.#into(
      'tbody',
      `<tr class="group level-${group.level + 1}"><th ${attributes}>${escapeMarkup(group.text)}</th></tr>\n`,
    );
  }

  #rows({ texts, styles }: RowsBand): string {
    const named = this.#groups
      .filter(({ style }) => style === 'justified' || style === 'separated')
      .map((group) => group.columnIndex);
    const plain = visibleCells(this.#classes.length, undefined);
    let html = '';
    texts.forEach((cells, row) => {
      html += '<tr>';
      for (const { at, span } of styles?.[row]?.length ? visibleCells(cells.length, styles[row]) : plain) {
        const text = cells[at] ?? '';
        const detailAt = styles?.[row]?.[at]?.detailAt;
        const content =
          detailAt === undefined
            ? escapeMarkup(text)
            : `${escapeMarkup(text.slice(0, detailAt))}<span class="muted">${escapeMarkup(text.slice(detailAt))}</span>`;
        html +=
          text && named.includes(at)
            ? `<th scope="rowgroup" class="name">${content}</th>`
            : `<td${colspan(span)}${this.#classes[at]}>${content}</td>`;
      }
      html += '</tr>\n';
    });
    return html;
  }

  #totals({ label, labelSpan, cells }: Totals, className: string): string {
    const figures = cells
      .slice(labelSpan)
      .map((cell) => (cell ? `<td${classOf(cell.column)}>${escapeMarkup(cell.text)}</td>` : '<td></td>'));
    return `<tr class="${className}"><th scope="row"${colspan(labelSpan)}>${escapeMarkup(label)}</th>${figures.join('')}</tr>\n`;
  }

  #into(section: 'tbody' | 'tfoot', html: string): void {
    this.#openTable();
    if (this.#section !== section) {
      this.#closeSection();
      this.#write(
        `<${section}${this.#bodyClass && section === 'tbody' ? ` class="${this.#bodyClass.trim()}"` : ''}>\n`,
      );
      [this.#section, this.#bodyClass] = [section, ''];
    }
    this.#write(html);
  }

  #openTable(): void {
    if (this.#open) return;
    const { title } = this.#table;
    this.#write(
      `<div class="table"><table${this.#attributes}>\n${title ? `<caption>${escapeMarkup(title)}</caption>\n` : ''}`,
    );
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
