// A format from outside the library. Once this file is imported, `xml` works by name and by extension.
import {
  defineFormat,
  escapeMarkup,
  type LaidColumn,
  plainText,
  shape,
  TallypressError,
  type Value,
} from 'tallypress/format';

/** XML 1.0 has no way to write these, even as references. */
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

function escaped(text: string): string {
  if (FORBIDDEN.test(text))
    throw new TallypressError(
      'INVALID_VALUE',
      `XML cannot hold a character in ${JSON.stringify(text)}. Remove it first.`,
    );
  // A parser would change these where they stand as they are.
  return escapeMarkup(text).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);
}

/** Returns a function that writes a column's cells: the exact value for programs, and the text for people. */
function cellWriter(column: LaidColumn): (value: Value, text: string) => string {
  const [name, plain] = [escaped(column.name), plainText(column)];
  return (value, text) =>
    value === null ? '' : `<cell column="${name}" value="${escaped(plain(value))}">${escaped(text)}</cell>`;
}

export const xml = defineFormat('xml', {
  mediaType: 'application/xml',
  settings: {
    defaults: { root: 'report' },
    shapes: {
      root: shape.test("an element's name", (name) => typeof name === 'string' && /^[a-z_][\w.-]*$/i.test(name)),
    },
  },
  open({ write, settings: { root } }) {
    write(`<?xml version="1.0" encoding="UTF-8"?>\n<${root}>\n`);
    return {
      helpers: { note: (text: string) => write(`<note>${escaped(text)}</note>\n`) },
      heading: ({ text, level }) => write(`<heading level="${level}">${escaped(text)}</heading>\n`),
      text: (text) => write(`<text>${escaped(text)}</text>\n`),
      async table({ columns, bands }) {
        const writers = columns.map(cellWriter);
        write('<table>\n');
        for await (const band of bands) {
          if (band.kind === 'groupHeader') write(`<group name="${escaped(band.group.text)}">\n`);
          else if (band.kind === 'groupEnd') write('</group>\n');
          else if (band.kind === 'rows') {
            for (const [row, values] of band.values.entries()) {
              const cells = writers.map((cell, at) => cell(values[at] ?? null, band.texts[row]?.[at] ?? ''));
              write(`<row>${cells.join('')}</row>\n`);
            }
          } else if (band.kind === 'groupTotal' || band.kind === 'total') {
            const cells = band.cells.map((cell) => (cell ? cellWriter(cell.column)(cell.value, cell.text) : ''));
            write(`<total label="${escaped(band.label)}">${cells.join('')}</total>\n`);
          }
        }
        write('</table>\n');
      },
      end: () => write(`</${root}>\n`),
    };
  },
});

// This types the `xml` section of templates, `f.note` in its hooks, and the result of `render`.
declare module 'tallypress' {
  interface Formats {
    xml: typeof xml;
  }
}
