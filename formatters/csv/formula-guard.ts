import type { WarningHandler } from '../../format.js';

/** Spreadsheets skip white space before these, and some take the full-width forms too. */
const FORMULA_START = /^\s*[=+\-@＝＋－＠]/;

/** A signed number, a phone number or a dash. There is nothing in it to call. */
const HARMLESS = /^(?:[+-]\p{Sc}?[\d\s().,'/-]*(?:e[+-]?\d+)?\s?[%\p{Sc}]?)$/iu;

const isLetterOrDigit = (code: number) => (code >= 48 && code <= 57) || (code >= 65 && code <= 122);

/** Returns a function that defuses the text of one column, and warns the first time that it does. */
export function formulaGuard(column: string, section: string, warn: WarningHandler): (text: string) => string {
  let warned = false;
  return (text) => {
    if (text === '' || isLetterOrDigit(text.charCodeAt(0)) || !FORMULA_START.test(text) || HARMLESS.test(text))
      return text;
    if (!warned) {
      const message =
        `In the column "${column}", a spreadsheet would run text such as ${JSON.stringify(text.slice(0, 40))} as a formula, ` +
        `so it is written with ' in front. Turn this off with \`${section}: { formulaGuard: false }\`.`;
      warn({ code: 'FORMULA_GUARDED', message, column });
    }
    warned = true;
    return `'${text}`;
  };
}
