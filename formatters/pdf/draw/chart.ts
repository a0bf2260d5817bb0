import { type ChartMark, chartMarks, type LaidChart } from '../../../format.js';
import type { Doc } from '../pdfkit.js';
import type { Press } from '../press.js';

type TextMark = Extract<ChartMark, { kind: 'text' }>;

const ALIGNS = { start: 'left', middle: 'center', end: 'right' } as const;
/** The room that a chart as tall as a page leaves for a heading above it. */
const HEADING_ROOM = 0.12;

/** Draws a chart whole, on the next page if this one has no room. It never grows past a page. */
export function drawChart(press: Press, chart: LaidChart): void {
  const { flow, canvas, style, typesetter, context } = press;
  const width = chart.fullWidth ? flow.width : Math.min(chart.width, flow.width);
  const height = Math.min(chart.height, (flow.bottom - flow.top) * (1 - HEADING_ROOM));
  const measure = (text: string, size: number, bold: boolean) => typesetter.width(text, { size, bold, color: '' });
  const marks = chartMarks(chart, style, { width, height, measure, warn: context.warn });
  if (chart.title) flow.gap(style.text.fontSize);
  const top = flow.take(height, 'A chart');
  const { left } = flow;
  const alt = chart.title ? `${chart.title}. ${chart.description}` : chart.description;
  canvas.mark(press.tag.child('Figure', { alt }), () => {
    canvas.direct(() => {
      press.doc.save().translate(left, top).lineJoin('round');
      for (const mark of marks) if (mark.kind !== 'text') drawShape(press.doc, mark);
      press.doc.restore();
    });
    for (const mark of marks) if (mark.kind === 'text') drawLabel(press, mark, left + mark.x, top + mark.y);
  });
  flow.gap(style.text.fontSize * 1.8);
}

function drawShape(doc: Doc, mark: Exclude<ChartMark, TextMark>): void {
  const { fill, stroke } = mark;
  // pdfkit remembers the colour that it is given for its own text, which a chart must not change.
  const colors = [fill && `${rgb(fill)} rg`, stroke && `${rgb(stroke.color)} RG ${stroke.width.toFixed(2)} w`];
  doc.addContent(colors.filter(Boolean).join(' '));
  if (mark.kind === 'rect') doc.rect(mark.x, mark.y, mark.width, mark.height);
  else if (mark.kind === 'circle') doc.circle(mark.x, mark.y, mark.radius);
  else doc.path(mark.path);
  doc.addContent(fill && stroke ? 'B' : fill ? 'f' : 'S');
}

function rgb(color: string): string {
  return Array.from(Buffer.from(color.slice(1), 'hex'), (channel) => (channel / 255).toFixed(3)).join(' ');
}

function drawLabel({ canvas, doc, typesetter }: Press, mark: TextMark, x: number, y: number): void {
  const { text, size, bold, color, anchor, angle } = mark;
  const [line] = typesetter.lines([{ text, ink: { size, bold, color } }], Number.POSITIVE_INFINITY);
  if (!line) return;
  if (angle !== 0) canvas.direct(() => doc.save().rotate(angle, { origin: [x, y] }));
  canvas.line(line, { x, width: 0, align: ALIGNS[anchor] }, y, typesetter);
  if (angle !== 0) canvas.direct(() => doc.restore());
}
