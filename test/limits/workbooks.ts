import { strToU8, zipSync } from 'fflate';

const relations = (targets) =>
  `<Relationships>${Object.entries(targets)
    .map(([type, target]) => `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`)
    .join('')}</Relationships>`;

/** The least that makes a workbook, around the XML of its rows. */
export function workbook(rows, { before = '', after = '', strings = '', styles = '' } = {}) {
  const parts = {
    'xl/workbook.xml': '<workbook><sheets><sheet name="One" r:id="worksheet"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': relations({
      worksheet: 'one.xml',
      sharedStrings: 'strings.xml',
      styles: 'styles.xml',
    }),
    'xl/one.xml': `<worksheet>${before}<sheetData>${rows}</sheetData>${after}</worksheet>`,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet>${styles}</styleSheet>`,
  };
  const bytes = Object.entries(parts).map(([path, text]) => [path, strToU8(text)]);
  return Buffer.from(zipSync(Object.fromEntries(bytes), { level: 1 }));
}

export const row = (...texts) => `<row>${texts.map((text) => `<c t="str"><v>${text}</v></c>`).join('')}</row>`;

/** Rewrites the unpacked size of a part in the zip's directory, where it stands 22 bytes before the name. */
export function claiming(zip, path, size) {
  zip.writeUInt32LE(size, zip.lastIndexOf(path) - 22);
  return zip;
}
