import type { LaidTable, Ruler } from '../../../format.js';
import { drawHeading } from '../draw/prose.js';
import type { Press } from '../press.js';
import type { Ink } from '../text/typesetter.js';
import { BandPainter } from './band-painter.js';
import { fitColumns } from './columns.js';
import { Stripes } from './stripes.js';

export async function drawTable(press: Press, table: LaidTable): Promise<void> {
  const { flow, style, typesetter } = press;
  const { fontSize: size, padding, carryForward } = table.style;
  if (table.title) drawHeading(press, { text: table.title, level: 2 });
  if (table.columns.length === 0) return;
  const inks = [0, 1, 2, 3].map((variant) => ({ size, color: '', bold: variant % 2 === 1, tabular: variant >= 2 }));
  const ruler: Ruler = {
    gap: 2 * padding[1],
    line: (text, bold, figure) => typesetter.width(text, inks[(bold ? 1 : 0) + (figure ? 2 : 0)] as Ink),
    // A title such as customer_reference_number may break, rather than take room from the cells of other columns.
    word: (text, bold, title) =>
      typesetter.wordWidth(title ? text.replaceAll('_', '_ ') : text, inks[bold ? 1 : 0] as Ink),
  };
  const { broughtForward, carriedForward, pageSubtotal } = style.labels;
  const extents = await table.measure(ruler, carryForward ? [broughtForward, carriedForward, pageSubtotal] : []);
  if (carryForward && !table.tally()) {
    press.context.warn({
      code: 'NOTHING_TO_CARRY',
      message: 'carryForward has nothing to carry, since the table has no totals. Name some with `totals` (--total).',
    });
  }
  flow.gap(style.text.fontSize * 0.4);
  const painter = new BandPainter(
    press,
    table,
    new Stripes(press, fitColumns(table, extents, flow.left, flow.width), table.style),
  );
  for await (const band of table.bands) for (const _ of painter.add(band)) await press.context.pause();
  painter.finish();
  flow.gap(style.text.fontSize * 1.2);
}
