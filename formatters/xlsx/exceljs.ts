// The one file that reaches into exceljs. Its own writers either hold every cell or drop features, so we
// have it serialise its parts for us, and keep one table of styles and strings across those calls.
import type { Style, Workbook, Worksheet } from 'exceljs';

export type Parts = Map<string, string | Buffer>;

interface Collector {
  append(data: string | Buffer, options: { name: string; base64?: boolean }): void;
}

const PART_WRITERS = [
  'addContentTypes',
  'addOfficeRels',
  'addWorkbookRels',
  'addWorksheets',
  'addSharedStrings',
  'addDrawings',
  'addTables',
  'addThemes',
  'addStyles',
  'addMedia',
  'addApp',
  'addCore',
  'addWorkbook',
] as const;

type Writer = Record<(typeof PART_WRITERS)[number], (zip: Collector, model: object) => Promise<void> | void> & {
  prepareModel(model: object, options: object): void;
};

interface Tables {
  styles?: { addStyleModel(style: Partial<Style>): number };
  sharedStrings?: object;
}

export const sheetPath = (sheet: Worksheet) => `xl/worksheets/sheet${sheet.id}.xml`;

/** A sheet holds this many manual page breaks at most. */
const MOST_BREAKS = 1023;

/** `Row.addPageBreak` would put the row into the model, where a row of a long table must not be. */
export function addRowBreak(sheet: Worksheet, row: number): void {
  const { rowBreaks } = sheet as unknown as { rowBreaks: object[] };
  if (row > 0 && rowBreaks.length < MOST_BREAKS) rowBreaks.push({ id: row, max: 16_383, man: 1 });
}

export class Serializer {
  readonly #workbook: Workbook;
  readonly #tables: Tables = {};

  constructor(workbook: Workbook) {
    this.#workbook = workbook;
  }

  /** The number by which cells refer to a style. It stays the same to the end. */
  styleId(style: Partial<Style>): number {
    if (!this.#tables.styles) this.#model();
    return this.#tables.styles?.addStyleModel(style) ?? 0;
  }

  /** One sheet's XML, as the workbook stands now. */
  async sheet(sheet: Worksheet): Promise<string> {
    return String((await this.#write(['addWorksheets'])).get(sheetPath(sheet)));
  }

  /** Every file of the package, as the workbook stands now. */
  async all(): Promise<Parts> {
    const parts = await this.#write(PART_WRITERS);
    parts.set('xl/styles.xml', inSchemaOrder(String(parts.get('xl/styles.xml'))));
    return parts;
  }

  async #write(writers: readonly (typeof PART_WRITERS)[number][]): Promise<Parts> {
    const parts: Parts = new Map();
    const model = this.#model();
    const zip: Collector = {
      append: (data, { name, base64 }) => parts.set(name, base64 ? Buffer.from(String(data), 'base64') : data),
    };
    for (const writer of writers) await this.#writer[writer](zip, model);
    return parts;
  }

  get #writer(): Writer {
    return this.#workbook.xlsx as unknown as Writer;
  }

  #model(): object {
    const { model } = this.#workbook;
    for (const table of ['styles', 'sharedStrings'] as const) {
      Object.defineProperty(model, table, {
        get: () => this.#tables[table],
        set: (fresh: never) => {
          this.#tables[table] ??= fresh;
        },
      });
    }
    this.#writer.prepareModel(model, {});
    return model;
  }
}

const FONT_ORDER = 'b i strike condense extend outline shadow u vertAlign sz color name family charset scheme'.split(
  ' ',
);

/** exceljs writes a font's elements in an order that the OOXML schema refuses. */
function inSchemaOrder(styles: string): string {
  const rank = (element: string) => FONT_ORDER.indexOf(/\w+/.exec(element)?.[0] ?? '');
  return styles.replace(/<font>(.*?)<\/font>/g, (_, inner: string) => {
    return `<font>${(inner.match(/<[^>]+\/>/g) ?? []).sort((a, b) => rank(a) - rank(b)).join('')}</font>`;
  });
}
