import type { Workbook } from 'exceljs';
import { type FormatContext, TallypressError } from '../../format.js';
import { ByteWriter } from '../byte-writer.js';
import { Archive } from './archive.js';
import { type SheetRow, writeRow } from './cells.js';
import { Drawings } from './drawings.js';
import { createWorkbook, type Parts, Serializer, sheetPath } from './exceljs.js';
import { type CellLook, Looks } from './looks.js';
import type { XlsxSettings } from './settings.js';
import { Sheet, sheetName } from './sheet.js';

/** The sheets of groups share this many times `editableRows`, so that many groups do not fill memory either. */
const EDITABLE_SHEETS = 20;

/** A long sheet, whose start has gone into the archive. */
interface Outflow {
  readonly sheet: Sheet;
  /** The XML that was taken from the model before the rows that bypass it, and after. */
  readonly before: string;
  after?: string;
  lastRow: number;
}

/**
 * The workbook. A sheet lives in exceljs, where hooks can reach it, until it grows long. Then what it has is
 * written out, its further table rows go straight into the archive, and what follows them comes from exceljs again.
 */
export class Book {
  readonly workbook: Workbook = createWorkbook();
  readonly drawings = new Drawings();
  readonly looks: Looks;
  readonly #context: FormatContext<XlsxSettings>;
  readonly #serializer = new Serializer(this.workbook, this.drawings);
  readonly #archive: Archive;
  readonly #rowXml = new ByteWriter();
  readonly #sheets: Sheet[] = [];
  readonly #outflows: Outflow[] = [];
  #current: Sheet | undefined;
  /** How many rows the sheets of groups have in the model. */
  #held = 0;

  constructor(context: FormatContext<XlsxSettings>) {
    this.#context = context;
    this.looks = new Looks(context.warn);
    this.#archive = new Archive(context.now, context.write);
    const author = context.style.metadata.author ?? 'Tallypress';
    Object.assign(this.workbook, {
      creator: author,
      lastModifiedBy: author,
      created: context.now,
      modified: context.now,
    });
  }

  /** The sheet that is being filled. */
  get sheet(): Sheet {
    return this.#current && this.#has(this.#current) ? this.#current : this.addSheet();
  }

  /** Whether part of the present sheet is already written, so that its columns can no longer change. */
  get sealed(): boolean {
    return this.#current !== undefined && this.#outflows.at(-1)?.sheet === this.#current;
  }

  /** Whether a sheet is open that has no table yet. */
  get awaitsTable(): boolean {
    return this.#current?.tableColumns === 0;
  }

  addSheet(name?: string): Sheet {
    const { style, title, settings } = this.#context;
    const taken = this.workbook.worksheets.map((each) => each.name);
    const views = [{ showGridLines: settings.gridLines }];
    this.#current = new Sheet(
      this.workbook.addWorksheet(sheetName(name ?? title ?? '', style.labels.untitled, taken), { views }),
    );
    this.#current.setUpPage(style, title, settings);
    this.#sheets.push(this.#current);
    return this.#current;
  }

  /** What comes next goes on a new sheet. */
  endSheet(): void {
    this.#current = undefined;
  }

  /** Goes back to an earlier sheet: one of which nothing is written yet, or the last that grew long. */
  resume(sheet: Sheet): void {
    this.#current = sheet;
  }

  /** A group's sheet may be `oneOfMany`. */
  async addTableRows(rows: readonly SheetRow[], oneOfMany: boolean): Promise<void> {
    const { sheet } = this;
    const { editableRows } = this.#context.settings;
    const spent = oneOfMany && this.#held >= editableRows * EDITABLE_SHEETS;
    const room = spent ? 0 : editableRows - sheet.lastRow;
    const editable = this.sealed ? 0 : Math.max(0, Math.min(room, rows.length));
    for (let at = 0; at < editable; at++) {
      if (at % 200 === 199) await this.#context.pause();
      sheet.add(rows[at] as SheetRow);
    }
    if (oneOfMany) this.#held += editable;
    if (rows.length <= editable) return;
    const outflow = this.sealed ? (this.#outflows.at(-1) as Outflow) : await this.#seal(sheet);
    for (const row of rows.slice(editable)) writeRow(this.#rowXml, row, sheet.claim(row), this.#idOf);
    outflow.lastRow = sheet.lastRow;
    await this.#archive.append(this.#rowXml.take());
  }

  async end(): Promise<void> {
    const { title, style } = this.#context;
    this.#refuseRemoved();
    if (this.workbook.properties.date1904)
      throw new TallypressError(
        'HOOK_FAILED',
        "A hook set the workbook's date1904, which would move every date by four years. Leave it off.",
      );
    if (this.workbook.worksheets.length === 0) this.addSheet();
    const { subject, keywords } = style.metadata;
    this.workbook.title ||= title ?? '';
    this.workbook.subject ||= subject ?? '';
    this.workbook.keywords ||= keywords.join(', ');
    for (const sheet of this.#sheets) sheet.settleProse();
    await this.#context.pause();
    const parts = await this.#serializer.all(this.#context.pause);
    await this.#context.pause();
    await this.#closeOutflow(parts);
    for (const outflow of this.#outflows) {
      const path = sheetPath(outflow.sheet.worksheet);
      this.#reportLateChange(outflow, withoutDimension(String(parts.get(path))));
      parts.delete(path);
    }
    for (const [path, content] of parts) this.#archive.add(path, content);
    this.#archive.end();
  }

  dispose(): void {
    this.#archive.dispose();
  }

  readonly #idOf = (look: CellLook): number => {
    look.id = this.#serializer.styleId(look.format);
    return look.id;
  };

  async #seal(sheet: Sheet): Promise<Outflow> {
    this.#refuseRemoved();
    await this.#closeOutflow();
    sheet.settleProse();
    await this.#context.pause();
    const xml = withoutDimension(await this.#serializer.sheet(sheet.worksheet, this.#context.pause));
    const outflow = { sheet, before: xml.slice(0, xml.indexOf('</sheetData>')), lastRow: sheet.lastRow };
    this.#outflows.push(outflow);
    this.#archive.open(sheetPath(sheet.worksheet));
    await this.#archive.append(outflow.before);
    return outflow;
  }

  /** `parts` are those of the finished workbook, which spare serialising the sheet again. */
  async #closeOutflow(parts?: Parts): Promise<void> {
    const outflow = this.#outflows.at(-1);
    if (!outflow || outflow.after !== undefined) return;
    outflow.sheet.settleProse();
    const xml = withoutDimension(
      String(
        parts?.get(sheetPath(outflow.sheet.worksheet)) ??
          (await this.#serializer.sheet(outflow.sheet.worksheet, this.#context.pause)),
      ),
    );
    const later = [...xml.matchAll(/<row r="(\d+)"/g)].find((row) => Number(row[1]) > outflow.lastRow);
    outflow.after = xml.slice(later?.index ?? xml.indexOf('</sheetData>'));
    await this.#archive.append(outflow.after);
    await this.#archive.close();
  }

  /** A hook may have removed it. */
  #has({ worksheet }: Sheet): boolean {
    return this.workbook.getWorksheet(worksheet.id) === worksheet;
  }

  #refuseRemoved(): void {
    const name = this.#outflows.find(({ sheet }) => !this.#has(sheet))?.sheet.worksheet.name;
    if (name === undefined) return;
    const message = `A hook removed the sheet "${name}", which was already written. Leave its table out, or raise the template's \`xlsx.editableRows\`.`;
    throw new TallypressError('HOOK_FAILED', message);
  }

  /** Compares what was written of a sheet with `xml`, which is what the workbook now has. */
  #reportLateChange({ sheet, before, after = '' }: Outflow, xml: string): void {
    if (withoutRandomIds(xml) === withoutRandomIds(before + after)) return;
    const fault = `A hook changed a part of the sheet "${sheet.worksheet.name}" that was already written`;
    const remedy = "Make it before the table, or raise the template's `xlsx.editableRows`.";
    // A sheet refers to its links, notes, images and tables by number, and the list of those is written last.
    const references = new Set(xml.match(REFERENCES));
    if (after.match(REFERENCES)?.some((reference) => !references.has(reference)))
      throw new TallypressError(
        'HOOK_FAILED',
        `${fault}, and that change would mix up its links, notes and images. ${remedy}`,
      );
    this.#context.warn({
      code: 'SHEET_ALREADY_WRITTEN',
      message: `${fault}, so that change is not in the file. ${remedy}`,
    });
  }
}

const REFERENCES = /<\w+ [^>]*r:id="\w+"/g;

/** exceljs gives data bars and some sets of icons a new id each time that it writes them. */
const withoutRandomIds = (xml: string) => xml.replace(/\{[\dA-F-]{36}\}/gi, '');

/** The range in use is optional, and not known while a sheet is still growing. */
function withoutDimension(xml: string): string {
  return xml.replace(/<dimension [^>]*>/, '').replace('<sheetData/>', '<sheetData></sheetData>');
}
