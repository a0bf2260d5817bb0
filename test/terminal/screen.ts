// A small terminal, written apart from the code under test. It knows the width of each wide character by name.

const WIDE = new Set(['東', '京', '한', '한'.normalize('NFD'), 'Ａ', '👩‍💻', '👍🏽', '🇯🇵', '❤️']);
const NO_WIDTH = new Set(['\u200b', '\ufeff']);

export const AWKWARD = [...WIDE, ...NO_WIDTH, 'e\u0301', 'ｱ', 'ß'];

const graphemes = new Intl.Segmenter('en');

/** Lines of `{ character, codes }`, with a further, empty one after a wide character. Only SGR is understood. */
export function screen(output) {
  return output
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => {
      const cells = [];
      let codes = [];
      for (const [at, piece] of line.split('\x1b[').entries()) {
        const [, given, text] = at === 0 ? ['', undefined, piece] : /^([\d;]*)m(.*)$/s.exec(piece);
        if (given !== undefined) codes = given === '0' ? [] : [...codes, given];
        if (/[\p{Cc}\u202a-\u202e\u2066-\u2069]/u.test(text)) throw new Error(`A control character in ${line}`);
        for (const { segment: character } of graphemes.segment(text)) {
          if (!NO_WIDTH.has(character)) cells.push({ character, codes: codes.join(';') });
          if (WIDE.has(character)) cells.push({ character: '', codes: codes.join(';') });
        }
      }
      if (codes.length > 0) throw new Error(`Colour runs on past the end of ${line}`);
      return cells;
    });
}

const textOf = (cells) => cells.map(({ character }) => character).join('');

export const shown = (output) => screen(output).map(textOf);

export const lineWidths = (output) => [...new Set(screen(output).map((cells) => cells.length))];

/** Each coloured stretch, as `[text, codes]`. */
export function stretches(output) {
  return screen(output).flatMap((cells) => {
    const runs = [];
    for (const { character, codes } of cells) {
      if (runs.at(-1)?.[1] === codes) runs.at(-1)[0] += character;
      else runs.push([character, codes]);
    }
    return runs.filter(([, codes]) => codes !== '');
  });
}

const ARMS = {
  up: '│┃║├┼┤└┴┘┝┿┥┕┷┙╞╪╡╘╧╛┠╂┨┖┸┚┣╋┫┗┻┛╟╫╢╙╨╜╠╬╣╚╩╝╰╯',
  down: '│┃║┌┬┐├┼┤┍┯┑┝┿┥╒╤╕╞╪╡┎┰┒┠╂┨┏┳┓┣╋┫╓╥╖╟╫╢╔╦╗╠╬╣╭╮',
  left: '─━═┄┬┐┼┤┴┘┯┑┿┥┷┙╤╕╪╡╧╛┰┒╂┨┸┚┳┓╋┫┻┛╥╖╫╢╨╜╦╗╬╣╩╝╮╯',
  right: '─━═┄┌┬├┼└┴┍┯┝┿┕┷╒╤╞╪╘╧┎┰┠╂┖┸┏┳┣╋┗┻╓╥╟╫╙╨╔╦╠╬╚╩╭╰',
};

/** The places where an upright line, or an arm of a junction, leads nowhere. */
export function looseEnds(output) {
  const lines = screen(output);
  const has = (arm, row, at) => Boolean(lines[row]?.[at]?.character) && ARMS[arm].includes(lines[row][at].character);
  return lines.flatMap((cells, row) =>
    cells.flatMap(({ character }, at) => {
      const upright = has('up', row, at) || has('down', row, at);
      // A divider may end at a cell that spans it, but never at a rule.
      const meets = (arm, other) =>
        has(arm, other, at) ||
        (character === '│' && lines[other] && !has('left', other, at) && !has('right', other, at));
      const loose =
        (has('up', row, at) && !meets('down', row - 1)) ||
        (has('down', row, at) && !meets('up', row + 1)) ||
        (upright && has('left', row, at) !== has('right', row, at - 1)) ||
        (upright && has('right', row, at) !== has('left', row, at + 1));
      return loose ? [`${row}:${at}`] : [];
    }),
  );
}

export const terminal = (columns, depth = 1) => ({ isTTY: true, columns, getColorDepth: () => depth });
