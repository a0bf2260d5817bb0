// The one file that reaches into exceljs. Its own writers either hold every cell or drop features, so we
// have it serialise its parts for us, and keep one table of styles and strings across those calls.
import type { Row, Style, Workbook, Worksheet } from 'exceljs';
import { lazyPackage } from '../../format.js';
import { type Outline, sheetPrefix } from './cells.js';
import type { Drawings } from './drawings.js';
import { mendSheet, mendStyles, mendTable } from './schema.js';
import { type CellModel, checkCell } from './storable.js';

/** The package's own entry also loads its streaming reader and writer, which doubles the wait. */
const workbookClass = lazyPackage<typeof Workbook>('exceljs/lib/doc/workbook.js');

const SLOW_PARTS = [
  'utils/stream-buf',
  'utils/zip-stream',
  'xlsx/xform/base-xform',
  'csv/csv',
  'xlsx/xform/style/styles-xform',
  'xlsx/xform/sheet/worksheet-xform',
  'xlsx/xlsx',
  'doc/worksheet',
].map((part) => lazyPackage(`exceljs/lib/${part}.js`));

/** Loads exceljs a part at a time. All at once, it would hold up the event loop for a sixth of a second. */
export async function loadExcelJs(pause: () => Promise<void>): Promise<void> {
  for (const load of [...SLOW_PARTS, workbookClass]) {
    load();
    await pause();
  }
}

export const createWorkbook = (): Workbook => new (workbookClass())();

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

interface Styles {
  addStyleModel(style: Partial<Style>): number;
  addDxfStyle(style: object): number;
}

interface Tables {
  styles?: Styles;
  sharedStrings?: object;
}

interface Relation {
  Id: string;
  Type: string;
  Target: string;
}

interface Drawing {
  rId: string;
  name: string;
  anchors: { picture: { rId: string } }[];
  rels: Relation[];
}

interface SheetModel {
  id: number;
  name: string;
  autoFilter?: unknown;
  rows: { cells: CellModel[] }[];
  media: { type: string; imageId: number }[];
  rels: Relation[];
  drawing?: Drawing;
}

interface Model {
  worksheets: SheetModel[];
  drawings: Drawing[];
  media: { name: string; extension: string }[];
  definedNames: { name: string; ranges: string[]; localSheetId?: number }[];
}

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

export const sheetPath = (sheet: Worksheet) => `xl/worksheets/sheet${sheet.id}.xml`;

/** A sheet holds this many manual page breaks at most. */
const MOST_BREAKS = 1023;

/** `Row.addPageBreak` would put the row into the model, where a row of a long table must not be. */
export function addRowBreak(sheet: Worksheet, row: number): void {
  const { rowBreaks } = sheet as unknown as { rowBreaks: object[] };
  if (row > 0 && rowBreaks.length < MOST_BREAKS) rowBreaks.push({ id: row, max: 16_383, man: 1 });
}

/** exceljs derives `collapsed` from the level, and would mark every innermost row so. */
export function setOutline(row: Row, { level, hidden, collapsed }: Outline): void {
  Object.assign(row, { outlineLevel: level, hidden });
  Object.defineProperty(row, 'collapsed', { value: collapsed, configurable: true });
}

export class Serializer {
  readonly #workbook: Workbook;
  readonly #drawings: Drawings;
  readonly #tables: Tables = {};

  constructor(workbook: Workbook, drawings: Drawings) {
    this.#workbook = workbook;
    this.#drawings = drawings;
  }

  /** The number by which cells refer to a style. It stays the same to the end. */
  styleId(style: Partial<Style>): number {
    if (!this.#tables.styles) this.#model([]);
    return this.#tables.styles?.addStyleModel(style) ?? 0;
  }

  /** One sheet's XML, as it stands now. */
  async sheet(sheet: Worksheet, pause: () => Promise<void>): Promise<string> {
    return String((await this.#write(['addWorksheets'], this.#model([sheet]), pause)).get(sheetPath(sheet)));
  }

  /** Every file of the package, as the workbook stands now. */
  async all(pause: () => Promise<void>): Promise<Parts> {
    const model = this.#model(this.#workbook.worksheets);
    nameRanges(model);
    const parts = await this.#write(PART_WRITERS, model, pause);
    const mend = (path: string, change: (xml: string) => string) => parts.set(path, change(String(parts.get(path))));
    mend('xl/styles.xml', mendStyles);
    mend('xl/workbook.xml', (xml) => xml.replaceAll(`<definedName name="${FILTER}"`, '$& hidden="1"'));
    for (const { id, drawing, media } of model.worksheets) {
      const images = media.filter(({ type }) => type === 'image').map(({ imageId }) => imageId);
      if (drawing) mend(`xl/drawings/${drawing.name}.xml`, (xml) => this.#drawings.complete(xml, id, images));
    }
    mend('[Content_Types].xml', (xml) => xml.replace('</Types>', `${this.#drawings.contentTypes()}$&`));
    for (const { path, xml } of this.#drawings.charts) parts.set(path, xml());
    return parts;
  }

  async #write(
    writers: readonly (typeof PART_WRITERS)[number][],
    model: Model,
    pause: () => Promise<void>,
  ): Promise<Parts> {
    const parts: Parts = new Map();
    const zip: Collector = {
      append(data, { name, base64 }) {
        if (base64) parts.set(name, Buffer.from(String(data), 'base64'));
        else if (name.startsWith('xl/worksheets/sheet')) parts.set(name, mendSheet(String(data)));
        else if (name.startsWith('xl/tables/')) parts.set(name, mendTable(String(data)));
        else parts.set(name, data);
      },
    };
    for (const writer of writers) {
      await pause();
      await this.#writer[writer](zip, model);
    }
    return parts;
  }

  get #writer(): Writer {
    return this.#workbook.xlsx as unknown as Writer;
  }

  /** The model of a workbook that has only these sheets, so that writing one does not cost what all do. */
  #model(worksheets: readonly Worksheet[]): Model {
    const { model } = Object.create(this.#workbook, { worksheets: { value: worksheets } }) as { model: Model };
    for (const table of ['styles', 'sharedStrings'] as const) {
      Object.defineProperty(model, table, {
        get: () => this.#tables[table],
        set: (fresh: never) => {
          this.#tables[table] ??= (table === 'styles' ? withLastingIds(fresh) : fresh) as never;
        },
      });
    }
    for (const { name, rows } of model.worksheets)
      for (const { cells } of rows) for (const cell of cells) checkCell(cell, name);
    for (const { rows } of model.worksheets) shareStyles(rows);
    this.#writer.prepareModel(model, {});
    for (const sheet of model.worksheets) {
      relateImages(sheet, model);
      this.#relateCharts(sheet, model);
    }
    return model;
  }

  /** exceljs knows no charts. They join the drawing that holds a sheet's images, or get one of their own. */
  #relateCharts(sheet: SheetModel, { drawings }: Model): void {
    for (const { id, path } of this.#drawings.chartsOn(sheet.id)) {
      if (!sheet.drawing) {
        const [rId, name] = [`rId${sheet.rels.length + 1}`, `drawing${drawings.length + 1}`];
        sheet.drawing = { rId, name, anchors: [], rels: [] };
        sheet.rels.push({ Id: rId, Type: `${RELATIONS}/drawing`, Target: `../drawings/${name}.xml` });
        drawings.push(sheet.drawing);
      }
      sheet.drawing.rels.push({ Id: id, Type: `${RELATIONS}/chart`, Target: path.replace('xl/', '../') });
    }
  }
}

/** exceljs works out a style's XML for each object that it has not met, and every cell has a copy of its own. */
function shareStyles(rows: SheetModel['rows']): void {
  type Styled = { type?: number; style?: Record<string, unknown> };
  const met = new Map<unknown, Styled[]>();
  const alike = (a: Record<string, unknown> = {}, b: Record<string, unknown> = {}) =>
    Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => a[key] === b[key]);
  for (const cell of rows.flatMap(({ cells }) => cells as Styled[])) {
    const font = cell.style?.font;
    if (!font) continue;
    const known = met.get(font) ?? [];
    const twin = known.find(({ type, style }) => type === cell.type && alike(style, cell.style));
    cell.style = twin?.style ?? { ...cell.style };
    if (!twin && known.length < 16) met.set(font, [...known, cell]);
  }
}

/** exceljs numbers the style of a conditional format anew each time that it writes the sheet. */
function withLastingIds(styles: Styles): Styles {
  const add = styles.addDxfStyle.bind(styles);
  const ids = new Map<object, number>();
  styles.addDxfStyle = (style) => {
    const id = ids.get(style) ?? add(style);
    ids.set(style, id);
    return id;
  };
  return styles;
}

/** Where a sheet shows one image twice in a row, exceljs may point the second at another image. */
function relateImages({ drawing, media }: SheetModel, model: Model): void {
  if (!drawing) return;
  const images = media.filter(({ type }) => type === 'image').map(({ imageId }) => model.media[imageId]);
  const ids = new Map(drawing.rels.map(({ Id, Target }) => [Target, Id]));
  for (const [at, { picture }] of drawing.anchors.entries())
    picture.rId = ids.get(`../media/${images[at]?.name}.${images[at]?.extension}`) ?? picture.rId;
}

const FILTER = '_xlnm._FilterDatabase';

/** exceljs does not escape a sheet's name in its print ranges, and omits the name that spreadsheets give a filter's. */
function nameRanges({ definedNames, worksheets }: Model): void {
  for (const each of definedNames) {
    const name = worksheets[each.localSheetId ?? -1]?.name;
    if (name) each.ranges = each.ranges.map((range) => range.replace(`'${name}'!`, () => sheetPrefix(name)));
  }
  for (const [localSheetId, { name, autoFilter }] of worksheets.entries()) {
    if (typeof autoFilter !== 'string') continue;
    const range = autoFilter.replace(/\$?([A-Z]+)\$?(\d+)/g, '$$$1$$$2');
    definedNames.push({ name: FILTER, localSheetId, ranges: [sheetPrefix(name) + range] });
  }
}
