// The small pieces of DrawingML that a chart is made of. The schema fixes the order of every element's children.
import type { Style } from '../../../format.js';
import { drawingText } from '../drawings.js';
import type { FigureColumn } from './figures.js';

export const element = (name: string, ...children: (string | false | undefined)[]) =>
  `<c:${name}>${children.filter(Boolean).join('')}</c:${name}>`;

export const setting = (name: string, value: string | number | boolean) =>
  `<c:${name} val="${typeof value === 'boolean' ? Number(value) : value}"/>`;

export function fill(color: string | null, opacity = 1): string {
  if (!color) return '<a:noFill/>';
  const alpha = opacity < 1 ? `<a:alpha val="${Math.round(opacity * 100_000)}"/>` : '';
  return `<a:solidFill><a:srgbClr val="${color.slice(1).toUpperCase()}">${alpha}</a:srgbClr></a:solidFill>`;
}

export const stroke = (color: string | null, points = 0.75) => `<a:ln w="${points * 12_700}">${fill(color)}</a:ln>`;

export const numberFormat = (code: string) => `<c:numFmt formatCode="${drawingText(code)}" sourceLinked="0"/>`;

interface Lettering {
  readonly size: number;
  readonly color: string;
  readonly bold?: boolean;
  /** Or else a figure beside a thin bar is broken to the bar's width. */
  readonly unbroken?: boolean;
}

function font(tag: string, { size, color, bold }: Lettering, { fonts }: Style): string {
  const hundredths = Math.min(400_000, Math.max(100, Math.round(size * 100)));
  const face = `<a:latin typeface="${drawingText(fonts.family ?? 'Calibri')}"/>`;
  return `<a:${tag} sz="${hundredths}" b="${bold ? 1 : 0}">${fill(color)}${face}</a:${tag}>`;
}

export const lettering = (look: Lettering, style: Style) =>
  element(
    'txPr',
    `<a:bodyPr${look.unbroken ? ' wrap="none"' : ''}/><a:p><a:pPr>${font('defRPr', look, style)}</a:pPr></a:p>`,
  );

export function title(text: string | undefined, look: Lettering, style: Style): string {
  if (!text) return '';
  const line = (words: string) => `<a:p><a:r>${font('rPr', look, style)}<a:t>${drawingText(words)}</a:t></a:r></a:p>`;
  const rich = element('rich', '<a:bodyPr/>', ...text.split('\n').map(line));
  return element('title', element('tx', rich), setting('overlay', false));
}

function cache(cells: FigureColumn['cells']): string {
  const point = (cell: string | number | null, at: number) =>
    cell === null ? '' : `<c:pt idx="${at}"><c:v>${drawingText(String(cell))}</c:v></c:pt>`;
  return setting('ptCount', cells.length) + cells.map(point).join('');
}

const words = (address: string, cells: FigureColumn['cells']) =>
  element('strRef', element('f', drawingText(address)), element('strCache', cache(cells)));

export const titleReference = (column: FigureColumn) => words(column.titleAddress(), [column.title]);

/** The cells, with a copy of what they hold for programs that draw a chart without reading them. */
export function reference({ address, cells, code }: FigureColumn): string {
  if (typeof cells[0] === 'string') return words(address(), cells);
  const copy = element('numCache', element('formatCode', drawingText(code)), cache(cells));
  return element('numRef', element('f', drawingText(address())), copy);
}
