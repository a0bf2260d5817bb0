import { parse } from 'csv-parse/sync';
import { attributeOf, elements, textOf } from './html.ts';
import { linesOf } from './pdf.ts';
import { readXlsx } from './xlsx.ts';

export const FIVE = ['text', 'html', 'csv', 'pdf', 'xlsx'];

/** The formats that show display text. */
export const SHOWN = ['text', 'html', 'pdf'];

export const csvRows = (csv) => parse(csv, { relax_column_count: true });

/** What a reader sees, line by line, with one space between cells and no rules. */
export async function shownLines(format, content) {
  const lines = {
    text: () =>
      String(content)
        .split('\n')
        .filter((line) => !/^[-= ]*$/.test(line)),
    html: () =>
      elements(String(content), 'h1', 'h2', 'h3', 'p', 'caption', 'tr', 'dl')
        .filter((node) => attributeOf(node, 'class') !== 'unseen')
        .flatMap((node) =>
          node.tagName === 'dl'
            ? elements(node, 'div').map((pair) => pair.childNodes.map(textOf).join(' '))
            : node.tagName === 'tr'
              ? node.childNodes.map(textOf).join(' ')
              : textOf(node),
        ),
    pdf: () => linesOf(content),
    csv: () => csvRows(content).map((row) => row.join(' ')),
    xlsx: () => readXlsx(content).sheets.flatMap(({ rows }) => rows.map((row) => row.join(' '))),
  };
  return (await lines[format]()).map((line) => line.replace(/\s+/g, ' ').trim()).filter(Boolean);
}
