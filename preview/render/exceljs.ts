// The preview's one reach into exceljs, whose reader fails on the drawing of a chart. We take the drawings from it.
import { basename } from 'node:path/posix';
import { text } from 'node:stream/consumers';
import type { Worksheet } from 'exceljs';
import { lazyPackage } from '../../src/lazy.js';

const exceljs = lazyPackage<typeof import('exceljs')>('exceljs');

/** Drawings are measured in these, and a usual cell is about so many pixels. */
const [UNITS_A_PIXEL, CELL_WIDTH] = [9525, 64];
export const CELL_HEIGHT = 20;

interface Model {
  worksheetRels: Record<number, { Target: string }[] | undefined>;
}

export async function loadWorkbook(file: Buffer) {
  const workbook = new (exceljs().Workbook)();
  const drawings = new Map<string, string>();
  Object.assign(workbook.xlsx, {
    async _processDrawingEntry(entry: NodeJS.ReadableStream, _model: Model, name: string) {
      drawings.set(`${name}.xml`, await text(entry));
    },
    async _processDrawingRelsEntry() {},
  });
  const relations = new Map<number, { Target: string }[]>();
  const reader = workbook.xlsx as unknown as { reconcile(model: Model, options: object): void };
  const { reconcile } = reader;
  // It drops the relations when it has matched them up.
  reader.reconcile = (model, options) => {
    for (const [id, each] of Object.entries(model.worksheetRels)) relations.set(Number(id), each ?? []);
    reconcile.call(reader, model, options);
  };
  await workbook.xlsx.load(file as never, { ignoreNodes: ['drawing'] });
  const drawingsOf = ({ id }: Worksheet) =>
    (relations.get(id) ?? []).flatMap(({ Target }) => placesIn(drawings.get(basename(Target)) ?? ''));
  return { workbook, drawingsOf };
}

/** Where each chart and picture of a drawing lies. */
function placesIn(xml: string) {
  return (xml.match(/<xdr:(one|two)CellAnchor.*?<\/xdr:\1CellAnchor>/gs) ?? []).map((anchor) => {
    const ends = (tag: string) =>
      [...anchor.matchAll(new RegExp(`<xdr:${tag}>(\\d+)`, 'g'))].map(([, at]) => Number(at));
    const [[top = 0, bottom = top], [left = 0, right = left]] = [ends('row'), ends('col')];
    const [, width, height] = /<xdr:ext cx="(\d+)" cy="(\d+)"/.exec(anchor) ?? [];
    return {
      kind: anchor.includes('<xdr:pic') ? 'picture' : 'chart',
      row: top + 1,
      width: Number(width) / UNITS_A_PIXEL || (right - left) * CELL_WIDTH,
      height: Number(height) / UNITS_A_PIXEL || (bottom - top) * CELL_HEIGHT,
    };
  });
}
