// A workbook's number formats (ECMA-376, part 1, 18.8.31), shown as a spreadsheet in English shows them.

type Show = (value: number) => string;

const TOKEN = /"[^"]*"|[\\_*].|\[[^\]]*\]|General|AM\/PM|E[+-]0+|y+|m+|d+|h+|s+|\.0+(?![0#?])|./gis;
const CONDITION = /^\[(<=|>=|<>|<|>|=)(.+)\]$/;
const CLOCK = /^(?:[ymdhs]+|\[[hms]+\])$/i;
const DIGITS = /^(?:[0#?]|\.0*)$/;

const compiled = new Map<string, Show>();

export function numberFormat(code = 'General'): Show {
  const show = compiled.get(code) ?? compile(code);
  compiled.set(code, show);
  return show;
}

function compile(code: string): Show {
  const lists: string[][] = [[]];
  for (const token of code.match(TOKEN) ?? []) {
    if (token === ';') lists.push([]);
    else lists.at(-1)?.push(token);
  }
  const sections = lists.slice(0, 3).map((tokens, at) => {
    const [, operator, bound] = tokens.map((token) => CONDITION.exec(token)).find(Boolean) ?? [];
    const usual = at === lists.length - 1 || at === 2 ? undefined : at === 1 ? '<' : lists.length > 2 ? '>' : '>=';
    const show = tokens.some((token) => CLOCK.test(token)) ? clock(tokens) : digits(tokens);
    return { operator: operator ?? usual, bound: Number(bound ?? 0), show };
  });
  return (value) => {
    const section = sections.find(
      ({ operator, bound }) => operator?.includes(value < bound ? '<' : value > bound ? '>' : '=') ?? true,
    );
    const text = section?.show(Math.abs(value)) ?? String(value);
    // A later section writes its own sign.
    return value < 0 && section === sections[0] && /[1-9]/.test(text) ? `-${text}` : text;
  };
}

function literal(token: string): string {
  if (token.startsWith('"')) return token.slice(1, -1);
  if (token.startsWith('[')) return /^\[\$([^-\]]*)/.exec(token)?.[1] ?? '';
  if (token.length === 2 && /^[\\_*]/.test(token))
    return token[0] === '\\' ? token.slice(1) : token[0] === '_' ? '\u2009' : '';
  return token;
}

const general = (value: number) => String(Number(value.toPrecision(value < 1e11 ? 11 : 15)));

function digits(tokens: readonly string[]): Show {
  const [first, last] = [tokens.findIndex((t) => DIGITS.test(t)), tokens.findLastIndex((t) => DIGITS.test(t))];
  if (first < 0) return (value) => tokens.map((t) => (/^(General|@)$/i.test(t) ? general(value) : literal(t))).join('');
  const middle = tokens.slice(first, last + 1);
  const point = middle.findIndex((token) => token.startsWith('.'));
  const whole = point < 0 ? middle : middle.slice(0, point);
  const places = middle
    .slice(whole.length)
    .filter((token) => DIGITS.test(token))
    .join('')
    .slice(1);
  const rest = tokens.slice(last + 1);
  const thousands = [...rest, ''].findIndex((token) => token !== ',');
  const shift = (tokens.includes('%') ? 2 : 0) - 3 * thousands;
  const scientific = rest.some((token) => /^E[+-]0/i.test(token));
  const intl = new Intl.NumberFormat('en-US', {
    useGrouping: whole.includes(','),
    minimumIntegerDigits: Math.min(21, Math.max(1, whole.filter((token) => token === '0').length)),
    minimumFractionDigits: Math.min(20, places.replace(/[#?]/g, '').length),
    maximumFractionDigits: Math.min(20, places.length),
  });
  const slots = whole.filter((token) => token !== ',');
  return (value) => {
    const [mantissa, exponent] = value.toExponential(14).split('e');
    const power = Number(exponent) + shift;
    // As a decimal string, so that 1.005 rounds up as it does in a spreadsheet.
    const [integer = '', fraction] = intl.format(`${mantissa}e${scientific ? 0 : power}` as never).split('.');
    const left = [...integer];
    const filled = slots.toReversed().map((token) => (DIGITS.test(token) ? (left.pop() ?? '') : literal(token)));
    const after = rest.slice(thousands).map((token) => {
      if (!/^E[+-]0/i.test(token)) return literal(token);
      return `E${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(token.length - 2, '0')}`;
    });
    const before = tokens.slice(0, first).map(literal);
    return [...before, ...left, ...filled.reverse(), fraction ? `.${fraction}` : '', ...after].join('');
  };
}

/** The languages that a format can name by number, as far as their low ten bits tell. */
const LANGUAGES =
  '- ar bg ca zh cs da de el en es fi fr he hu is it ja ko nl nb pl pt rm ro ru hr sk sq sv th tr ur id uk be sl et lv lt';

function clock(tokens: readonly string[]): Show {
  const id = tokens.map((token) => /^\[\$.*-([\da-f]+)\]$/i.exec(token)?.[1]).find(Boolean) ?? '409';
  const language = LANGUAGES.split(' ')[Number.parseInt(id, 16) & 0x3ff || 9] ?? 'en';
  const twelve = tokens.some((token) => /^AM\/PM$/i.test(token));
  const unit = tokens.some((token) => /^\.0/.test(token)) ? 1 : 1000;
  const named = (options: Intl.DateTimeFormatOptions) => {
    const intl = new Intl.DateTimeFormat(language, { ...options, timeZone: 'UTC', calendar: 'gregory' });
    return (date: Date) => intl.format(date);
  };
  const pieces = tokens.map((token, at): ((date: Date, ms: number) => string) => {
    if (/^AM\/PM$/i.test(token)) return (date) => (date.getUTCHours() < 12 ? 'AM' : 'PM');
    if (/^\.0/.test(token)) return (date) => date.toISOString().slice(-5, -1).slice(0, token.length);
    if (!CLOCK.test(token)) return () => literal(token);
    const letters = token.toLowerCase().replace(/[[\]]/g, '');
    const [letter, size] = [letters[0], letters.length];
    const padded = (get: (date: Date, ms: number) => number) => (date: Date, ms: number) =>
      String(get(date, ms)).padStart(Math.min(size, 2), '0');
    if (token.startsWith('['))
      return padded((_, ms) => Math.floor(ms / (letter === 'h' ? 3_600_000 : letter === 'm' ? 60_000 : 1000)));
    const length = size > 3 ? 'long' : 'short';
    if (letter === 'y') return (date) => String(date.getUTCFullYear()).slice(size > 2 ? 0 : -2);
    if (letter === 'd') return size > 2 ? named({ weekday: length }) : padded((date) => date.getUTCDate());
    if (letter === 'h') return padded((date) => (twelve ? date.getUTCHours() % 12 || 12 : date.getUTCHours()));
    if (letter === 's') return padded((date) => date.getUTCSeconds());
    if (size > 2) return named({ month: length });
    // `m` is minutes after hours or before seconds, and otherwise the month.
    const before = tokens.slice(0, at).findLast((each) => CLOCK.test(each)) ?? '';
    const after = tokens.slice(at + 1).find((each) => CLOCK.test(each)) ?? '';
    const minutes = /h/i.test(before) || /s/i.test(after);
    return padded((date) => (minutes ? date.getUTCMinutes() : date.getUTCMonth() + 1));
  });
  return (value) => {
    const ms = Math.round((value * 86_400_000) / unit) * unit;
    const date = new Date(Date.UTC(1899, 11, 30) + ms);
    return Number.isNaN(date.getTime()) ? '#####' : pieces.map((piece) => piece(date, ms)).join('');
  };
}
