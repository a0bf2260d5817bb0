import type { Align, Field, Heading, TextOptions } from '../../../format.js';
import type { Press } from '../press.js';
import type { Ink, Run } from '../text/typesetter.js';
import { flowParagraphs, inkOf, Paragraph } from './paragraph.js';

export const RULE_COLOR = '#d5dae1';

/** The template's `left` means "where the script starts"; a call's means left. */
export const unlessLeft = (align: Align) => (align === 'left' ? undefined : align);

export function drawText(press: Press, text: string, options: TextOptions): void {
  const { flow, style } = press;
  const slot = { x: flow.left, width: flow.width, align: options.align ?? unlessLeft(style.text.align) };
  flowParagraphs(press, [new Paragraph(press, [{ text, ink: inkOf(style, options) }], slot, press.tag.child('P'))]);
  flow.gap(options.tight ? 0 : style.text.fontSize * 0.6);
}

export function headingInk({ style: { text, heading } }: Press, level: number, color?: string): Ink {
  const size =
    level === 1
      ? heading.fontSize
      : level === 2
        ? text.fontSize + (heading.fontSize - text.fontSize) * 0.16
        : text.fontSize;
  return { size, bold: heading.bold, color: color ?? heading.color ?? text.color };
}

/** `runs` stand in for the heading's plain text when it has emphasis. */
export function drawHeading(
  press: Press,
  { text, level, subtitle, color, align }: Heading,
  runs?: readonly Run[],
  listed = true,
): void {
  const { flow, style, outline, tag } = press;
  const slot = { x: flow.left, width: flow.width, align: align ?? unlessLeft(style.heading.align) };
  const parts = [
    new Paragraph(press, runs ?? [{ text, ink: headingInk(press, level, color) }], slot, tag.child(`H${level}`)),
  ];
  if (subtitle)
    parts.push(new Paragraph(press, [{ text: subtitle, ink: inkOf(style, { muted: true }) }], slot, tag.child('P')));
  if (outline.listening && listed) outline.headingLevel = level;
  flow.gap(style.text.fontSize * (level === 3 ? 1.1 : 1.7));
  // Line by line, so that even a heading longer than a page can be set.
  parts.forEach((part, index) => {
    part.lines.forEach((_, at) => {
      flow.hold(part.lineHeight, (top) => {
        if (index === 0 && at === 0 && listed) outline.add(text, level, top);
        part.drawLine(at, top);
      });
    });
  });
  flow.gap(style.text.fontSize * (level === 1 ? 1.3 : 0.4));
}

export function drawRule({ flow, canvas, style }: Press): void {
  flow.gap(style.text.fontSize * 0.7);
  const y = flow.take(1) + 0.5;
  canvas.operators.line(flow.left, y, flow.left + flow.width, y, 0.6, RULE_COLOR);
  flow.gap(style.text.fontSize * 0.7);
}

const FIELD_GAP = 18;
/** A block at the right edge is at least this wide, so that short sums still read as a column. */
const LEAST_RIGHT_BLOCK = 160;

export function drawFields(press: Press, fields: readonly Field[], right: boolean): void {
  const { flow, style, typesetter } = press;
  const rows = fields.map(({ label, text, bold, type }) => {
    const fontSize = style.text.fontSize * (bold && right ? 1.15 : 1);
    const value = { text, ink: { ...inkOf(style, { bold, fontSize }), tabular: type !== 'text' } };
    return { label: { text: label, ink: inkOf(style, { bold, muted: !bold, fontSize }) }, value, bold };
  });
  const widest = (side: 'label' | 'value') =>
    rows.reduce((most, row) => Math.max(most, typesetter.width(row[side].text, row[side].ink)), 0);
  // Under a table, the values line up with its last column.
  const room = flow.width - (right && !flow.recording ? style.table.padding[1] : 0);
  const gap = Math.min(FIELD_GAP, room / 10);
  const labelWidth = Math.min(widest('label'), Math.max(room * 0.4, room - gap - widest('value')));
  const width = right ? Math.min(room, Math.max(LEAST_RIGHT_BLOCK, labelWidth + gap + widest('value'))) : room;
  const x = flow.left + room - width;
  const table = press.tag.child('Table');
  const laid = rows.map(({ label, value }) => {
    const row = table.child('TR');
    const valueSlot = {
      x: x + labelWidth + gap,
      width: width - labelWidth - gap,
      align: right ? ('right' as const) : ('left' as const),
    };
    return [
      new Paragraph(press, [label], { x, width: labelWidth, align: 'left' }, row.child('TH', { scope: 'Row' })),
      new Paragraph(press, [value], valueSlot, row.child('TD')),
    ];
  });
  const spacing = (at: number) => style.text.fontSize * (rows[at]?.bold && right ? 0.5 : 0.22);
  const height = laid.reduce((sum, pair, at) => sum + spacing(at) + Math.max(...pair.map((each) => each.height)), 0);
  if (height < (flow.bottom - flow.top) / 3) flow.makeRoom(height);
  laid.forEach((pair, at) => {
    flow.gap(spacing(at));
    flowParagraphs(press, pair);
  });
  flow.gap(style.text.fontSize * 1.2);
}
