import { strFromU8, unzipSync } from 'fflate';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", '#39': "'" };
const unescaped = (xml) =>
  xml
    .replace(/&(\w+|#39);/g, (_, name) => ENTITIES[name])
    .replace(/_x([\dA-F]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
const textIn = (xml) => [...xml.matchAll(/<t(?: [^>]*)?>([^<]*)<\/t>/g)].map((match) => unescaped(match[1])).join('');
const attribute = (tag, name) => new RegExp(`\\b${name}="([^"]*)"`).exec(tag)?.[1];
const BUILT_IN = {
  0: 'General',
  1: '0',
  2: '0.00',
  3: '#,##0',
  4: '#,##0.00',
  9: '0%',
  10: '0.00%',
  46: '[h]:mm:ss',
  49: '@',
};

/** Reads a workbook from its XML, with nothing of exceljs. `rows` leaves out empty ones. */
export function readXlsx(bytes) {
  const files = unzipSync(new Uint8Array(bytes));
  const part = (path) => (files[path] ? strFromU8(files[path]) : '');
  const strings = [...part('xl/sharedStrings.xml').matchAll(/<si>(.*?)<\/si>/gs)].map((match) => textIn(match[1]));
  const styles = part('xl/styles.xml');
  const codes = Object.fromEntries(
    [...styles.matchAll(/<numFmt [^>]*>/g)].map(([tag]) => [
      attribute(tag, 'numFmtId'),
      unescaped(attribute(tag, 'formatCode')),
    ]),
  );
  const formats = [.../<cellXfs.*<\/cellXfs>/s.exec(styles)[0].matchAll(/<xf [^>]*>/g)].map(
    ([tag]) => ({ ...BUILT_IN, ...codes })[attribute(tag, 'numFmtId')],
  );
  const cell = (tag, inner = '') => {
    const raw = /<v>([^<]*)/.exec(inner)?.[1];
    const type = attribute(tag, 't');
    const value =
      type === 's'
        ? strings[raw]
        : type === 'inlineStr'
          ? textIn(inner)
          : type === 'b'
            ? raw === '1'
            : raw === undefined
              ? null
              : Number(raw);
    return { value, format: formats[attribute(tag, 's') ?? 0], formula: /<f>([^<]*)/.exec(inner)?.[1] };
  };
  const sheets = [...part('xl/workbook.xml').matchAll(/<sheet [^>]*>/g)].map(([tag]) => {
    const xml = part(`xl/worksheets/sheet${attribute(tag, 'sheetId')}.xml`);
    const cells = [...xml.matchAll(/<row [^>]*[^/]>(.*?)<\/row>/gs)]
      .map((row) => [...row[1].matchAll(/(<c [^>]*?)(?:\/>|>(.*?)<\/c>)/gs)].map((match) => cell(match[1], match[2])))
      .filter((row) => row.some(({ value }) => value !== null));
    const widths = [...xml.matchAll(/<col [^>]*>/g)].flatMap(([col]) =>
      Array(attribute(col, 'max') - attribute(col, 'min') + 1).fill(Number(attribute(col, 'width'))),
    );
    return {
      name: unescaped(attribute(tag, 'name')),
      xml,
      cells,
      widths,
      rows: cells.map((row) => row.map(({ value }) => value)),
    };
  });
  return { sheets, ...sheets[0], files: Object.keys(files) };
}
