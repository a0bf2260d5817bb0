import { type DatePiece, datePieces } from '../../../format.js';
import { literal } from './literal.js';

/** A moment at which every field that can be padded is. */
export const SAMPLE = '2026-01-05T04:05:06';

/** By which numbers a workbook knows the languages that it can name months and days in. */
const LANGUAGES: Record<string, string> = Object.fromEntries(
  (
    'ar:C01 bg:402 ca:403 cs:405 da:406 de:407 de-AT:C07 de-CH:807 el:408 en:409 en-AU:C09 en-CA:1009 en-GB:809 ' +
    'es:C0A es-MX:80A et:425 fi:40B fr:40C fr-CA:C0C he:40D hi:439 hr:41A hu:40E id:421 is:40F it:410 ja:411 ' +
    'ko:412 lt:427 lv:426 ms:43E nb:414 nl:413 no:414 pl:415 pt:416 pt-PT:816 ro:418 ru:419 sk:41B sl:424 sv:41D ' +
    'th:41E tr:41F uk:422 vi:42A zh:804 zh-TW:404'
  )
    .split(' ')
    .map((pair) => pair.split(':')),
);

/** strftime's codes, with and without padding. `n` stands for minutes, which a workbook spells like months. */
const CODES: Record<string, [padded: string, bare?: string]> = {
  Y: ['yyyy', 'yyyy'],
  y: ['yy'],
  m: ['mm', 'm'],
  d: ['dd', 'd'],
  e: ['d', 'd'],
  H: ['hh', 'h'],
  k: ['h', 'h'],
  I: ['hh', 'h'],
  l: ['h', 'h'],
  M: ['nn', 'n'],
  S: ['ss', 's'],
  L: ['000'],
  b: ['mmm', 'mmm'],
  B: ['mmmm', 'mmmm'],
  a: ['ddd', 'ddd'],
  A: ['dddd', 'dddd'],
  p: ['AM/PM', 'AM/PM'],
};

/**
 * The number format for a date style or a strftime pattern, or `undefined` where a workbook has none, as for a
 * week's number or another calendar. `shown` is how the other formats show `SAMPLE`, if that is known.
 */
export function dateCode(
  format: string,
  timed: boolean,
  locale: string,
  shown: string | undefined,
): string | undefined {
  const pieces = format.includes('%') ? datePieces(format) : stylePieces(format, timed, locale);
  if (!pieces || (shown !== undefined && isRecased(shown, pieces, locale))) return undefined;
  const fields = pieces.filter((piece) => typeof piece !== 'string');
  const order = fields.map(({ code }) => code).join('');
  // The hours run to 12 exactly when AM or PM is shown, and `mm` is minutes exactly beside hours or seconds.
  if (order.includes('p') ? /[Hk]/.test(order) : /[Il]/.test(order)) return undefined;
  if (/(?<![HkIl])M(?!S)|[HkIl]m|mS/.test(order)) return undefined;
  let code = '';
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      code += /^[- :]+$/.test(piece) ? piece : literal(piece);
      continue;
    }
    const own = CODES[piece.code]?.[piece.flag === '-' ? 1 : 0];
    if (!own || (piece.flag === '^' && /[bBaA]/.test(piece.code))) return undefined;
    if (piece.code === 'L' && !code.endsWith('s"."')) return undefined;
    const letters = own.replaceAll('n', 'm');
    // Two fields of one letter would run together.
    if (code.endsWith(letters.charAt(0))) return undefined;
    code = (piece.code === 'L' ? `${code.slice(0, -3)}.` : code) + letters;
  }
  if (fields.length === 0) return undefined;
  if (!/[bBaAp]/.test(order)) return code;
  const { language, region } = new Intl.Locale(locale);
  const id = LANGUAGES[`${language}-${region}`] ?? LANGUAGES[language];
  return id && `[$-${id}]${code}`;
}

/** A locale's own way to write a date, as the pattern that would give it. */
function stylePieces(style: string, timed: boolean, locale: string): DatePiece[] | undefined {
  const options = { dateStyle: style as 'short', ...(timed && { timeStyle: 'medium' as const }), timeZone: 'UTC' };
  const intl = new Intl.DateTimeFormat(locale, options);
  if (intl.resolvedOptions().calendar !== 'gregory') return undefined;
  const parts = intl.formatToParts(new Date(`${SAMPLE}Z`));
  const twelve = parts.some(({ type }) => type === 'dayPeriod');
  const numbers: Record<string, string> = { month: 'm', day: 'd', hour: twelve ? 'I' : 'H', minute: 'M', second: 'S' };
  return parts.map(({ type, value }): DatePiece => {
    const digits = value.match(/\p{Nd}/gu)?.length ?? 0;
    if (type === 'year') return { code: digits > 2 ? 'Y' : 'y', flag: '' };
    if (type === 'weekday') return { code: 'A', flag: '' };
    if (type === 'dayPeriod') return { code: 'p', flag: '' };
    if (type === 'month' && /\P{Nd}/u.test(value)) return { code: style === 'medium' ? 'b' : 'B', flag: '' };
    return numbers[type] ? { code: numbers[type], flag: digits === 1 ? '-' : '' } : value;
  });
}

/** Whether a style has changed the case of the words, which a number format cannot do. */
function isRecased(shown: string, pieces: readonly DatePiece[], locale: string): boolean {
  const names: Record<string, Intl.DateTimeFormatOptions> = {
    b: { month: 'short' },
    B: { month: 'long' },
    a: { weekday: 'short' },
    A: { weekday: 'long' },
  };
  return pieces.some((piece) => {
    if (typeof piece !== 'string' && !names[piece.code]) return false;
    const word =
      typeof piece === 'string'
        ? piece
        : new Intl.DateTimeFormat(locale, { ...names[piece.code], day: 'numeric', timeZone: 'UTC' })
            .formatToParts(new Date(`${SAMPLE}Z`))
            .find(({ type }) => type === 'month' || type === 'weekday')?.value;
    return word !== undefined && !shown.includes(word) && shown.toLowerCase().includes(word.toLowerCase());
  });
}
