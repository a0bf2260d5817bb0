// Where the XML of exceljs departs from the OOXML schema. Excel offers to repair such a file, or drops a part of it.

export function mendSheet(xml: string): string {
  const ordered = xml.replace(/(<pageSetUpPr [^>]*>)(<outlinePr [^>]*>)/, '$2$1');
  // The drawing that shows a sheet's notes is written last, but belongs before these three.
  const notes = /<legacyDrawing [^>]*>/.exec(ordered)?.[0];
  if (!notes) return ordered;
  // A conditional format may have an `extLst` of its own, so the search starts at the page's settings.
  const start = Math.max(0, ordered.lastIndexOf('<pageSetup '));
  const ending = ordered.slice(start).replace(notes, '');
  return ordered.slice(0, start) + ending.replace(/<picture |<tableParts |<extLst>|<\/worksheet>/, `${notes}$&`);
}

export const mendTable = (xml: string): string => xml.replace(/(<tableColumn [^>]*) dxfId=/g, '$1 dataDxfId=');

const FONT_ORDER = 'b i strike condense extend outline shadow u vertAlign sz color name family charset scheme'.split(
  ' ',
);

/** exceljs writes a font's elements in an order that the OOXML schema refuses. */
export function mendStyles(styles: string): string {
  const rank = (element: string) => FONT_ORDER.indexOf(/\w+/.exec(element)?.[0] ?? '');
  return styles.replace(/<font>(.*?)<\/font>/g, (_, inner: string) => {
    return `<font>${(inner.match(/<[^>]+\/>/g) ?? []).sort((a, b) => rank(a) - rank(b)).join('')}</font>`;
  });
}
