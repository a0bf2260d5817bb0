import { destination } from '../page/outline.js';
import type { Press } from '../press.js';
import { PAGE_NUMBER } from '../text/typesetter.js';
import { flowParagraphs, inkOf, Paragraph } from './paragraph.js';
import { drawHeading, RULE_COLOR } from './prose.js';

const NUMBER_WIDTH = 40;
const INDENT = 14;

/** Keeps this place for a table of contents, which is drawn when the document ends and takes the pages that it needs. */
export function reserveContents(press: Press, depth: number, title: string): void {
  const { flow, pages, outline, canvas, style } = press;
  flow.assertOnPage('A table of contents');
  if (title) drawHeading(press, { text: title, level: 2 }, undefined, false);
  flow.touch();
  const { y } = flow;
  const [{ section }, from, list] = [pages, outline.entries.length, press.tag.child('TOC')];
  if (canvas.tagged) list.element(press.doc);
  const resume = pages.setAside();

  const draw = () => {
    flow.y = y;
    const entries = outline.entries.slice(from);
    const highest = entries.reduce((least, { level }) => Math.min(least, level), Number.POSITIVE_INFINITY);
    for (const entry of entries.filter(({ level }) => level < highest + depth)) {
      const [{ place }, indent, item] = [entry, (entry.level - highest) * INDENT, list.child('TOCI')];
      const ink = inkOf(style, { bold: indent === 0 && entries.some(({ level }) => level > highest) && depth > 1 });
      const right = flow.left + flow.width;
      const name = new Paragraph(
        press,
        [{ text: entry.title, ink }],
        { x: flow.left + indent, width: flow.width - indent - NUMBER_WIDTH, align: 'left' },
        item,
        style,
      );
      const number = new Paragraph(
        press,
        [{ text: PAGE_NUMBER, ink: { ...ink, tabular: true } }],
        { x: right - NUMBER_WIDTH, width: NUMBER_WIDTH, align: 'right' },
        item,
        style,
      );
      flow.gap(ink.size * 0.5);
      flowParagraphs(press, [name, number], (top, height) => {
        // Another document in the file has its own numbers, which would not help to find it.
        canvas.numbering =
          place.section === section
            ? place
            : {
                section,
                get number() {
                  return place.fileNumber;
                },
              };
        const link = { Subtype: 'Link', Dest: destination(entry), ...canvas.linkOptions(item) };
        press.doc.annotate(flow.left, top, flow.width, height, link as never);
      });
      canvas.operators.line(flow.left + indent, flow.y + 2, right, flow.y + 2, 0.4, RULE_COLOR);
    }
  };
  section.atEnd.push(() => resume(draw));
}
