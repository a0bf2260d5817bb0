import type { WarningHandler } from '../../format.js';
import { linesOf } from '../monospace/lines.js';

const SYMBOLS = Object.entries({
  ...{ α: 'alpha', β: 'beta', γ: 'gamma', δ: 'delta', ε: 'varepsilon', λ: 'lambda', μ: 'mu', π: 'pi', σ: 'sigma' },
  ...{ Δ: 'Delta', Σ: 'Sigma', Ω: 'Omega', '≤': 'leq', '≥': 'geq', '≠': 'neq', '≈': 'approx', '∞': 'infty' },
});

const COMMANDS: Record<string, string> = {
  ...Object.fromEntries(Array.from('#$%&_{}', (character) => [character, `\\${character}`])),
  // After `\\` or a rule, these would be taken for its arguments.
  ...Object.fromEntries(Array.from('[]*', (character) => [character, `{${character}}`])),
  ...Object.fromEntries(SYMBOLS.map(([character, name]) => [character, `\\ensuremath{\\${name}}`])),
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': '\\textquotedbl{}',
  "'": '\\textquotesingle{}',
  '`': '\\textasciigrave{}',
  // These three are matched only before their like: `--` and `,,` are ligatures, and spaces collapse.
  '-': '-\\kern0pt{}',
  ',': ',\\kern0pt{}',
  ' ': '\\ ',
  // What `Intl` puts into numbers and dates.
  '\u00a0': '~',
  '\u2009': '\\,',
  '\u202f': '\\,',
  '\u2212': '\\textminus{}',
  '\u200b': '\\allowbreak{}',
  '\u200e': '',
  '\u200f': '',
};

const SPECIAL = /[#$%&_{}[\]*\\^~<>|"'`]|([-, ])(?=\1)|[^\x20-\x7e]/gu;

/** What pdflatex takes as UTF-8, and finds in Latin Modern with the encodings T1 and TS1. */
const LATIN =
  /[\u00a1-\u0125\u0128-\u0137\u0139-\u013e\u0141-\u0148\u014a-\u0165\u0168-\u017e\u0218-\u021b\u2010-\u2014ƒẞ‘’‚“”„†‡•…‰‹›฿₡₤₦₩₫€₱№™←↑→↓]/u;

export interface Escape {
  /** Turns one line of plain text into LaTeX. */
  (line: string): string;
  /** A text's lines as they will be printed, still as plain text. */
  printed(text: string): string[];
}

/** With `unicode`, the engine is given every character. Otherwise one that pdflatex lacks is spelt out, with a warning. */
export function escaper(unicode: boolean, warn: WarningHandler): Escape {
  let warned = false;
  function spelt(character: string): string {
    if (character in COMMANDS || LATIN.test(character)) return character;
    const code = `[U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}]`;
    if (!warned) {
      const message =
        `pdflatex cannot set "${character}", so it is printed as ${code}, and others likewise. Set ` +
        "`latex: { engine: 'lualatex', preamble: '\\\\setsansfont{…}' }` with a font that has it.";
      warn({ code: 'MISSING_GLYPH', message });
    }
    warned = true;
    return code;
  }
  const printed = (line: string) => (unicode ? line : line.normalize().replace(/[^\x20-\x7e]/gu, spelt));
  // Where the font has Greek, its letters are text and not symbols.
  const command = (character: string) =>
    unicode && /\p{Script=Greek}/u.test(character) ? character : (COMMANDS[character] ?? character);
  return Object.assign((line: string) => printed(line).replace(SPECIAL, command), {
    printed: (text: string) => linesOf(text).map(printed),
  });
}

/** A length in points, which TeX calls big points. */
export const points = (length: number) => `${Number(length.toFixed(2))}bp`;

export const fontSize = (size: number, leading = 1.2) =>
  `\\fontsize{${points(size)}}{${points(size * leading)}}\\selectfont`;

/** A colour as the arguments of xcolor's commands. */
export function color(hex: string): string {
  return `[HTML]{${hex.slice(1).toUpperCase()}}`;
}

export function href(address: string, source: string): string {
  const encoded = address.replace(/[^\w:/?#@!&'()*+,;=.%-]/gu, (character) =>
    Array.from(Buffer.from(character), (byte) => `%${byte.toString(16).toUpperCase()}`).join(''),
  );
  return `\\href{${encoded.replace(/[#%&]/g, '\\$&')}}{${source}}`;
}
