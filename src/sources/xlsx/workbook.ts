import type { Origin } from '../origin.js';
import { type Meaning, meaningOf, unescaped } from './cells.js';
import type { Package, XmlListener } from './package.js';

/** All of a workbook that its cells refer to. */
export interface Workbook {
  readonly sheets: readonly { name: string; path: string; hidden: boolean }[];
  readonly from1904: boolean;
  readonly strings: readonly string[];
  /** By style number. */
  readonly meanings: readonly Meaning[];
}

/** Joins the runs of a rich text, without the pronunciation guides that Japanese adds. */
export class RichText implements XmlListener {
  #text = '';
  #phonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.#phonetic = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.#phonetic = false;
    if (name === 't' && !this.#phonetic) this.#text += unescaped(text);
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return text;
  }
}

export async function readWorkbook(zip: Package, origin: Origin): Promise<Workbook> {
  const main = (await zip.relations('')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (!zip.has(main) || !/workbook[^/]*\.xml$/i.test(main))
    throw origin.error('this is a zip file, but no XLSX workbook. Save it as XLSX or CSV.');
  const relations = await zip.relations(main);
  const pathOf = (type: string) => relations.find((relation) => relation.type === type && zip.has(relation.path))?.path;

  const sheets: Workbook['sheets'][number][] = [];
  const sheetPaths = new Map(relations.filter(({ type }) => type === 'worksheet').map(({ id, path }) => [id, path]));
  let from1904 = false;
  await zip.read(main, {
    open(name, attributes) {
      if (name === 'workbookPr') from1904 = attributes.date1904 === '1' || attributes.date1904 === 'true';
      const id = name === 'sheet' && Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const path = id && sheetPaths.get(id);
      if (path)
        sheets.push({
          name: unescaped(attributes.name ?? ''),
          path,
          hidden: (attributes.state ?? 'visible') !== 'visible',
        });
    },
  });

  const [strings, rich] = [[] as string[], new RichText()];
  await zip.read(
    pathOf('sharedStrings'),
    {
      open: (name) => rich.open(name),
      close: (name, text) => (name === 'si' ? strings.push(rich.take()) : rich.close(name, text)),
    },
    () => strings.length,
  );

  const [codes, meanings] = [new Map<number, string | undefined>(), [] as Meaning[]];
  let list = '';
  await zip.read(
    pathOf('styles'),
    {
      open(name, { numFmtId = '0', formatCode }) {
        if (name === 'numFmts' || name === 'dxfs' || name.endsWith('Xfs')) list = name;
        if (name === 'numFmt' && list === 'numFmts') codes.set(Number(numFmtId), formatCode);
        if (name === 'xf' && list === 'cellXfs')
          meanings.push(meaningOf(Number(numFmtId), codes.get(Number(numFmtId))));
      },
    },
    () => meanings.length,
  );
  return { sheets, from1904, strings, meanings };
}
