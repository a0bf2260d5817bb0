import { hexColor } from '../../colors.js';
import { faultsOf, type Shape, shape } from '../../shape.js';
import { type DateFormat, formatShape } from '../../values/value-format.js';
import { type Declared, overlay } from './look.js';

const PLAIN = new Map<string, Declared>([
  ['L', { align: 'left' }],
  ['C', { align: 'center' }],
  ['R', { align: 'right' }],
  ['u', { case: 'lower' }],
  ['U', { case: 'upper' }],
  ['t', { case: 'title' }],
  ['B', { bold: true }],
  ['~B', { bold: false }],
  ['I', { italic: true }],
  ['~I', { italic: false }],
  ['_', { underline: true }],
  ['~_', { underline: false }],
  [',', { format: { separators: true } }],
  ['~,', { format: { separators: false } }],
  ['$', { format: { style: 'currency' } }],
  ['~$', { format: { style: 'number' } }],
  ['%', { format: { style: 'percent' } }],
  ['H', { format: { style: 'duration', duration: 'seconds' } }],
  ['Y', { format: { true: 'Y', false: 'N' } }],
  ['T', { format: { true: 'T', false: 'F' } }],
  ['X', { format: { true: 'X', false: '' } }],
]);

const BRACKETED: Record<string, (inside: string) => Declared | undefined> = {
  n: (nullText) => ({ nullText }),
  d: (date) => ({ format: { date: date as DateFormat } }),
  D: (datetime) => ({ format: { datetime: datetime as DateFormat } }),
  b(words) {
    const [yes, no, more] = words.split(',').map((word) => word.trim());
    return no === undefined || more !== undefined ? undefined : { format: { true: yes, false: no } };
  },
  c(inside) {
    const [yes, no, ...more] = inside.split(',').map(colors);
    if (!inside.includes(',')) return yes;
    return yes && no && more.length === 0 ? { byTruth: [yes, no] } : undefined;
  },
};

/** `red`, `red.yellow` or `.yellow`. */
function colors(pair: string): Declared | undefined {
  const names = pair.split('.').map((name) => name.trim());
  const found = names.map((name) => (name === 'none' ? null : hexColor(name)));
  if (names.length > 2 || names.some((name, at) => name !== '' && found[at] === undefined)) return undefined;
  return overlay({}, { color: found[0], fill: found[1] });
}

const TOKEN = /([a-zA-Z])\[([^\]]*)(\]?)|(\d+)(?:\.(-?\d+))?|~?\S/gu;

/** Reads FatTable's shorthand. `faults` are the pieces that mean nothing. */
function parseDirectives(directives: string): { style: Declared; faults: string[] } {
  let style: Declared = {};
  const faults: string[] = [];
  for (const [token, letter = '', inside = '', closed, pad, scale] of directives.matchAll(TOKEN)) {
    const digits = scale === undefined ? undefined : { format: { pad: Number(pad), scale: Number(scale) } };
    const meant = closed ? BRACKETED[letter]?.(inside) : (digits ?? PLAIN.get(token));
    if (meant && faultsOf(formatShape, meant.format, '').length === 0) style = overlay(style, meant);
    else faults.push(token);
  }
  return { style, faults };
}

const KNOWN = `${[...PLAIN.keys()].join(' ')} 0.2 c[red.yellow] c[green,red] d[%d.%m.%Y] D[%F %R] b[yes,no] n[-]`;

export const directivesShape: Shape = {
  expected: 'directives such as "R,0.2"',
  accepts: shape.text.accepts,
  inspect(directives: string, path) {
    const [fault] = parseDirectives(directives).faults;
    return fault === undefined
      ? []
      : [`"${path}" has "${fault.slice(0, 40)}", which is no directive. They are: ${KNOWN}`];
  },
};

/** A style, or directives alone, as one set of keys. */
export function declare(given: (Declared & { directives?: string | undefined }) | string): Declared {
  const { directives = '', ...keys } = typeof given === 'string' ? { directives: given } : given;
  return overlay(parseDirectives(directives).style, keys);
}
