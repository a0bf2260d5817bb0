import type { Doc, Reference } from '../pdfkit.js';
import type { Face, Shaped } from '../text/face.js';
import type { Choice } from '../text/family.js';
import { FaceCodes } from '../text/font-codes.js';
import type { Ink } from '../text/typesetter.js';

/** Two decimals of a point are finer than any printer. */
const n = (value: number) => Math.round(value * 100) / 100;

const SLANT = 0.2;
const EMBOLDEN = 0.03;

/**
 * Builds a page's drawing operators as one string, changing font and colour only when they differ.
 * Positions count from the top left corner, as in pdfkit.
 */
export class Operators {
  readonly #doc: Doc;
  readonly #tagged: boolean;
  readonly #codes = new Map<Face, FaceCodes>();
  readonly #colors = new Map<string, string>();
  #content = '';
  /** Glyphs drawn as shapes wait until the text ends, so that readers find it in one run. */
  #outlines = '';
  #inText = false;
  #font: FaceCodes | undefined;
  #size = 0;
  #fill = '';
  /** In a tagged file, rules and fills are marked as decoration, unless they are inside some marked content. */
  insideMark = false;

  constructor(doc: Doc, tagged: boolean) {
    this.#doc = doc;
    this.#tagged = tagged;
  }

  /** The fonts used so far, by their names in resources. */
  get fonts(): Record<string, Reference> {
    return Object.fromEntries([...this.#codes.values()].map(({ name, reference }) => [name, reference]));
  }

  /** Gives what has been drawn, closed off so that it changes nothing for what follows, and starts afresh. */
  take(): Buffer | undefined {
    if (this.#content === '') return undefined;
    this.#leaveText();
    const content = Buffer.from(`q\n${this.#content}Q\n`, 'latin1');
    [this.#content, this.#font, this.#fill] = ['', undefined, ''];
    return content;
  }

  /** Text that needs no shaping, from its baseline. */
  simpleText(text: string, choice: Choice, ink: Ink, x: number, y: number): void {
    const codes = this.#enterText(choice, ink);
    this.#show(`(${codes.simple(text, ink.tabular === true)})Tj`, choice, ink, x, y);
  }

  shapedText({ glyphs }: Shaped, choice: Choice, ink: Ink, x: number, y: number): void {
    const codes = this.#enterText(choice, ink);
    // In ems: where the next glyph belongs, and where the viewer's pen is.
    let [position, pen, rise, shown] = [0, 0, 0, '['];
    for (const glyph of glyphs) {
      const left = position + glyph.x;
      position += glyph.advance;
      if (glyph.text === '') {
        this.#outline(choice, ink, { id: glyph.id, x: x + left * ink.size, y: y - glyph.y * ink.size });
        continue;
      }
      if (glyph.y !== rise) shown += `]TJ ${n(glyph.y * ink.size)} Ts[`;
      const [shift, code] = [n((pen - left) * 1000) || '', `(${codes.glyph(glyph)})`];
      shown += glyph.hidden ? `${shift}]TJ 3 Tr${code}Tj ${choice.embolden ? 2 : 0} Tr[` : `${shift}${code}`;
      [pen, rise] = [left + glyph.width, glyph.y];
    }
    this.#show(`${shown}]TJ${rise === 0 ? '' : ' 0 Ts'}`, choice, ink, x, y);
  }

  fillRect(x: number, y: number, width: number, height: number, color: string): void {
    this.fillRects([[x, y, width, height]], color);
  }

  /** Fills them as one shape, so that no seams show between them. */
  fillRects(rects: readonly (readonly number[])[], color: string): void {
    this.#leaveText();
    this.#setFill(color);
    let path = '';
    for (const [x = 0, y = 0, width = 0, height = 0] of rects) path += `${n(x)} ${n(y)} ${n(width)} ${n(height)} re `;
    this.#decorate(`${path}f`);
  }

  line(x1: number, y1: number, x2: number, y2: number, width: number, color: string, dotted = false): void {
    this.#leaveText();
    const line = `${this.#rgb(color)} RG ${width} w ${n(x1)} ${n(y1)} m ${n(x2)} ${n(y2)} l S`;
    this.#decorate(dotted ? `[${width} ${2 * width}] 0 d ${line} [] 0 d` : line);
  }

  #decorate(operators: string): void {
    this.#content += this.#tagged && !this.insideMark ? `/Artifact BMC ${operators} EMC\n` : `${operators}\n`;
  }

  #enterText({ face }: Choice, { size, color }: Ink): FaceCodes {
    let codes = this.#codes.get(face);
    if (!codes) {
      codes = new FaceCodes(this.#doc, face);
      this.#codes.set(face, codes);
    }
    if (!this.#inText) this.#content += 'BT\n';
    this.#inText = true;
    this.#setFill(color);
    if (codes !== this.#font || size !== this.#size)
      this.#content += `/${codes.name} ${Math.round(size * 1000) / 1000} Tf\n`;
    this.#font = codes;
    this.#size = size;
    return codes;
  }

  #show(shown: string, { slant, embolden }: Choice, ink: Ink, x: number, y: number): void {
    const placed = `1 0 ${slant ? SLANT : 0} -1 ${n(x)} ${n(y)} Tm${shown}\n`;
    this.#content += embolden ? `${this.#rgb(ink.color)} RG ${n(ink.size * EMBOLDEN)} w 2 Tr ${placed}0 Tr\n` : placed;
  }

  #outline({ face, slant, embolden }: Choice, ink: Ink, glyph: { id: number; x: number; y: number }): void {
    const { commands } = face.outline(glyph.id);
    if (commands.length === 0) return;
    let [path, x, y] = ['', 0, 0];
    for (const { command, args } of commands) {
      const [a = 0, b = 0, c = 0, d = 0] = args;
      // PDF has only cubic curves.
      const points =
        command === 'quadraticCurveTo'
          ? [(x + 2 * a) / 3, (y + 2 * b) / 3, (c + 2 * a) / 3, (d + 2 * b) / 3, c, d]
          : args;
      path += `${points.map(Math.round).join(' ')} ${{ moveTo: 'm', lineTo: 'l', closePath: 'h' }[command as string] ?? 'c'} `;
      [x = 0, y = 0] = args.slice(-2);
    }
    const { unitsPerEm } = face.font;
    const scale = (ink.size / unitsPerEm).toFixed(6);
    const skew = slant ? ((ink.size / unitsPerEm) * SLANT).toFixed(6) : 0;
    const paint = embolden ? `${this.#rgb(ink.color)} RG ${n(unitsPerEm * EMBOLDEN)} w ${path}B` : `${path}f`;
    this.#outlines += `q ${this.#rgb(ink.color)} rg ${scale} 0 ${skew} -${scale} ${n(glyph.x)} ${n(glyph.y)} cm ${paint} Q\n`;
  }

  #leaveText(): void {
    if (this.#inText) this.#content += `ET\n${this.#outlines}`;
    this.#outlines = '';
    this.#inText = false;
  }

  #setFill(color: string): void {
    if (color !== this.#fill) this.#content += `${this.#rgb(color)} rg\n`;
    this.#fill = color;
  }

  #rgb(color: string): string {
    let rgb = this.#colors.get(color);
    if (rgb === undefined) {
      const digits = color.length === 4 ? color.replace(/\w/g, '$&$&') : color;
      rgb = [...Buffer.from(digits.slice(1), 'hex')].map((channel) => Math.round(channel / 0.255) / 1000).join(' ');
      this.#colors.set(color, rgb);
    }
    return rgb;
  }
}
