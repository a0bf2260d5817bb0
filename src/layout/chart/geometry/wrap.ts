type Width = (text: string) => number;

/** No label has room for more, and measuring the rest would only take time. */
const MOST_CHARACTERS = 1000;

let segmenter: Intl.Segmenter | undefined;

/** Shows the characters that XML forbids, or that a reader could take for commands, as U+FFFD. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, '\ufffd');
}

export function oneLine(text: string): string {
  return printable(text.slice(0, MOST_CHARACTERS).replace(/[ \t\n\r\u2028\u2029]+/g, ' ')).trim();
}

/** The longest start of a text that fits, with `suffix` after it. It never splits a character. */
function longestStart(text: string, suffix: string, room: number, width: Width): string {
  segmenter ??= new Intl.Segmenter('en', { granularity: 'grapheme' });
  const bounds = [...Array.from(segmenter.segment(text), ({ index }) => index), text.length];
  let [low, high] = [0, bounds.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (width(text.slice(0, bounds[middle]) + suffix) <= room) low = middle;
    else high = middle - 1;
  }
  return text.slice(0, bounds[low]);
}

/** Breaks a text into at most `most` lines, between words if it can. What is left over gives way to the ellipsis. */
export function wrap(text: string, room: number, most: number, width: Width, ellipsis: string) {
  const lines: string[] = [];
  let rest = text;
  while (width(rest) > room) {
    const start = lines.length + 1 < most ? longestStart(rest, '', room, width) : '';
    if (start === '') {
      const last = longestStart(rest, ellipsis, room, width).trimEnd() + ellipsis;
      return { lines: width(last) <= room ? [...lines, last] : lines, cut: true };
    }
    const gap = Math.max(rest.lastIndexOf(' ', start.length), start.lastIndexOf('-') + 1);
    const end = gap > 0 ? gap : start.length;
    lines.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return { lines: [...lines, rest], cut: false };
}
