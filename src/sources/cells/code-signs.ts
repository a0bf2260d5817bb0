import type { Cell } from '../grid.js';
import type { Sighting } from './readers.js';

const OCTET = '(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
const ADDRESS = new RegExp(`^${OCTET}(?:\\.${OCTET}){3}$`);
/** Nine or twelve digits in full groups, and not a round figure. */
const PHONE = /^\d{3}(?:\s\d{3}){2,3}$(?<!000)/;
const PHONE_NAME = /phone|mobil|m[oó]vil|handy|fax|(^|[^a-z])(t[eé]l|cell|id$|no\.?$|nr\.?$|code|siren|account)/i;
const OUTLINE_NAME =
  /versi[oó]n|release|sec[ct]i[oó]n|chapter|clause|paragraph|kapitel|abschnitt|^(wbs|pos|no|nr|ver)\.?$/i;

interface CodeVerdict {
  readonly text: boolean;
  /** Why it is not certain, to follow a quoted cell. */
  readonly doubt?: Sighting & { readonly reason: string };
}

/** Watches a column whose cells all read as numbers for signs that, taken together, they are codes. */
export class CodeSigns {
  #addresses = true;
  #phones = true;
  #first: Sighting | undefined;
  /** For each whole part, whether `.1` (bit 1) and `.10` (bit 2) have followed it. */
  readonly #tenths = new Uint8Array(100);
  #twin: Sighting | undefined;
  #onePlace = false;
  #trailingZero = false;

  see(cell: Cell, scale: number, line: number): void {
    if (typeof cell !== 'string') {
      this.#addresses = this.#phones = false;
      return;
    }
    this.#first ??= { text: cell, line };
    this.#addresses &&= ADDRESS.test(cell);
    this.#phones &&= PHONE.test(cell);
    if (scale === 0 || scale > 2 || cell.length > scale + 3 || cell[cell.length - scale - 1] !== '.') return;
    if (scale === 2 && cell[cell.length - 1] !== '0') return;
    if (scale === 1) this.#onePlace = true;
    else this.#trailingZero = true;
    if (cell[cell.length - scale] !== '1') return;
    const whole = Number.parseInt(cell, 10);
    this.#tenths[whole] = (this.#tenths[whole] ?? 0) | scale;
    if (this.#tenths[whole] === 3) this.#twin ??= { text: cell, line };
  }

  /** Whether `see` would learn nothing from a plain number with so many places. */
  expects(codes: Uint16Array, start: number, end: number, scale: number): boolean {
    if (this.#addresses || this.#phones) return false;
    if (scale === 0 || scale > 2 || end - start > scale + 3 || (scale === 2 && codes[end - 1] !== 48)) return true;
    return (scale === 1 ? this.#onePlace : this.#trailingZero) && codes[end - scale] !== 49;
  }

  verdict(name: string): CodeVerdict | undefined {
    if (!this.#first) return undefined;
    if (this.#addresses || (this.#phones && PHONE_NAME.test(name))) return { text: true };
    if (this.#phones)
      return {
        text: true,
        doubt: { ...this.#first, reason: 'may be a phone number or a quantity, so the column stays text' },
      };
    if (this.#onePlace && this.#trailingZero && OUTLINE_NAME.test(name)) return { text: true };
    const reason = 'is read as a number, so that .1 and .10 become the same, but may be a section or a version';
    return this.#twin && { text: false, doubt: { ...this.#twin, reason } };
  }
}
