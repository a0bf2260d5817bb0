import { escapeMarkup } from '../../format.js';

const EMU_PER_POINT = 12_700;

/** A drawing has no way to write a control character, so it gets the mark for one that cannot be shown. */
export const drawingText = (text: string) =>
  escapeMarkup(text.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd'));

interface PlacedChart {
  readonly sheetId: number;
  /** How many rows lie above it. */
  readonly row: number;
  /** In points. */
  readonly width: number;
  readonly height: number;
  readonly description: string;
  /** Called at the end, when the sheets have their final names. */
  xml(): string;
}

interface ChartPart extends PlacedChart {
  /** By which its sheet's drawing refers to it. */
  readonly id: string;
  readonly path: string;
}

/** What floats above the cells, beyond what exceljs can say: charts, and the descriptions of images. */
export class Drawings {
  readonly charts: ChartPart[] = [];
  readonly #descriptions = new Map<number, string>();

  add(chart: PlacedChart): void {
    const id = `chart${this.charts.length + 1}`;
    this.charts.push({ ...chart, id, path: `xl/charts/${id}.xml` });
  }

  describe(imageId: number, description: string): void {
    this.#descriptions.set(imageId, description);
  }

  chartsOn(sheetId: number): ChartPart[] {
    return this.charts.filter((chart) => chart.sheetId === sheetId);
  }

  contentTypes(): string {
    const type = 'application/vnd.openxmlformats-officedocument.drawingml.chart+xml';
    return this.charts.map(({ path }) => `<Override PartName="/${path}" ContentType="${type}"/>`).join('');
  }

  /** Completes the drawing that exceljs wrote for a sheet with these images. */
  complete(xml: string, sheetId: number, images: readonly number[]): string {
    const frames = this.chartsOn(sheetId).map((chart, at) => frame(chart, images.length + at + 1));
    return (
      xml
        // The schema allows `editAs` only on an anchor between two cells.
        .replace(/(<xdr:oneCellAnchor) editAs="\w+"/g, '$1')
        .replace(/<xdr:cNvPr id="(\d+)"/g, (tag, number: string) => {
          const description = this.#descriptions.get(images[Number(number) - 1] ?? -1);
          return description ? `${tag} descr="${drawingText(description)}"` : tag;
        })
        .replace(/(<xdr:wsDr [^>]*)\/>/, '$1></xdr:wsDr>')
        .replace('</xdr:wsDr>', (end) => frames.join('') + end)
    );
  }
}

function frame({ id, row, width, height, description }: ChartPart, number: number): string {
  const size = `cx="${Math.round(width * EMU_PER_POINT)}" cy="${Math.round(height * EMU_PER_POINT)}"`;
  const schemas = 'http://schemas.openxmlformats.org';
  return (
    '<xdr:oneCellAnchor><xdr:from><xdr:col>0</xdr:col><xdr:colOff>0</xdr:colOff>' +
    `<xdr:row>${row}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext ${size}/>` +
    '<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>' +
    `<xdr:cNvPr id="${number}" name="${id}" descr="${drawingText(description)}"/><xdr:cNvGraphicFramePr/>` +
    `</xdr:nvGraphicFramePr><xdr:xfrm><a:off x="0" y="0"/><a:ext ${size}/></xdr:xfrm>` +
    `<a:graphic><a:graphicData uri="${schemas}/drawingml/2006/chart">` +
    `<c:chart xmlns:c="${schemas}/drawingml/2006/chart" xmlns:r="${schemas}/officeDocument/2006/relationships" r:id="${id}"/>` +
    '</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:oneCellAnchor>'
  );
}
