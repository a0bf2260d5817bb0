import { charactersOf, harmless, SGR, SIMPLE } from '../monospace/lines.js';

/** SGR parameters for a stretch of a text. Where marks overlap, the later wins. */
export interface Mark {
  readonly from: number;
  readonly to: number;
  readonly codes: string;
}

/** A harmless text, with its colours held apart so that they cannot upset measuring and wrapping. */
export interface Marked {
  readonly text: string;
  readonly marks: readonly Mark[];
}

/** Emphasis by its code, with the code that ends it. Blinking and concealed text are left out. */
const ENDED_BY: Record<number, number> = { 1: 22, 2: 22, 3: 23, 4: 24, 7: 27, 9: 29 };

export const paint = (text: string, codes: string) => (codes && text ? `\x1b[${codes}m${text}\x1b[0m` : text);

/** Takes the colour codes out of a text. They are read and written anew, so that nothing else can ride along. */
export function readColors(source: string): Marked {
  const state = new Map<number, string>();
  const marks: Mark[] = [];
  let text = '';
  for (const [at, piece] of source.split(SGR).entries()) {
    if (at % 2 === 1) applyCodes(piece, state);
    else {
      const from = text.length;
      text += harmless(piece);
      if (state.size > 0 && piece) marks.push({ from, to: text.length, codes: [...state.values()].join(';') });
    }
  }
  return { text, marks };
}

/** `state` holds emphasis under its own code, the colour under 38 and the background under 48. */
function applyCodes(parameters: string, state: Map<number, string>): void {
  const queue = parameters.split(';').reverse();
  const take = (count: number) => queue.splice(-count).reverse();
  while (queue.length > 0) {
    const [code = 0, ...parts] = (queue.pop() as string).split(':').map(Number);
    if (code === 0) state.clear();
    else if (code === 38 || code === 48 || code === 58) {
      const [mode, ...rest] = parts.length > 0 ? parts : take(queue.at(-1) === '2' ? 4 : 2).map(Number);
      const count = mode === 2 ? 3 : 1;
      const values = rest.slice(-count).filter((value) => value <= 255);
      if (code !== 58 && (mode === 2 || mode === 5) && values.length === count)
        state.set(code, [code, mode, ...values].join(';'));
    } else if (code === 39 || code === 49) state.delete(code - 1);
    else if (/^[39][0-7]$/.test(`${code}`)) state.set(38, `${code}`);
    else if (/^(4|10)[0-7]$/.test(`${code}`)) state.set(48, `${code}`);
    else if (code === 4 && parts[0] === 0) state.delete(4);
    else if (code in ENDED_BY) state.set(code, `${code}`);
    else for (const begun of state.keys()) if (ENDED_BY[begun] === code) state.delete(begun);
  }
}

/** Paints the line that starts at `offset` of a marked text. Each piece ends its own colours, so none bleed. */
export function paintLine(line: string, offset: number, marks: readonly Mark[], base: string): string {
  const near = marks.filter(({ from, to }) => from < offset + line.length && to > offset);
  if (near.length === 0) return paint(line, base);
  let [painted, piece, present, at] = ['', '', '', offset];
  for (const character of SIMPLE.test(line) ? line : charactersOf(line)) {
    let codes = base;
    for (const mark of near)
      if (mark.from < at + character.length && mark.to > at) codes = codes ? `${codes};${mark.codes}` : mark.codes;
    if (codes !== present) [painted, piece, present] = [painted + paint(piece, present), '', codes];
    piece += character;
    at += character.length;
  }
  return painted + paint(piece, present);
}
