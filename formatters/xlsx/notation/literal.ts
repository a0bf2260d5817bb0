/** Words within a number format. A quotation mark has to stand outside the quotes. */
export function literal(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .split('"')
    .map((piece) => piece && `"${piece}"`)
    .join('\\"');
}
