import type { Doc, Reference } from '../pdfkit.js';
import type { Face, Shaped } from '../text/face.js';
import type { Choice } from '../text/family.js';
import { FaceCodes } from '../text/font-codes.js';
import type { Ink } from '../text/typesetter.js';
import { Content } from './content.js';

const n = (value: number) => Math.round(value * 100) / 100;

const SLANT = 0.2;
const EMBOLDEN = 0.03;

/**
 * Builds a page's drawing operators as one run of bytes, changing font, colour and pen only when they differ.
 * Positions count from the top left corner, as in pdfkit.
 */
export class Operators {
  readonly #doc: Doc;
  readonly #tagged: boolean;
  readonly #codes = new Map<Face, FaceCodes>();
  readonly #colors = new Map<string, string>();
  readonly #content = new Content();
  /** Glyphs drawn as shapes wait until the text ends, so that readers find it in one run. */
  #outlines = '';
  #inText = false;
  #font: FaceCodes | undefined;
  #size = 0;
  #fill = '';
  #stroke = '';
  #strokeWidth = 0;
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
    if (this.#content.isEmpty) return undefined;
    this.#leaveText();
    [this.#font, this.#fill, this.#stroke] = [undefined, '', ''];
    return this.#content.text('Q\n').take();
  }

  /** Text that needs no shaping, from its baseline. */
  simpleText(text: string, choice: Choice, ink: Ink, x: number, y: number): void {
    const codes = this.#startText(choice, ink, x, y);
    const tabular = ink.tabular === true;
    const content = this.#content.text('(');
    for (let at = 0; at < text.length; at++) content.glyph(codes.simple(text.charCodeAt(at), tabular));
    content.text(choice.embolden ? ')Tj\n0 Tr\n' : ')Tj\n');
  }

  shapedText({ glyphs }: Shaped, choice: Choice, ink: Ink, x: number, y: number): void {
    const codes = this.#startText(choice, ink, x, y);
    const content = this.#content.text('[');
    // In ems: where the next glyph belongs, and where the viewer's pen is.
    let [position, pen, rise] = [0, 0, 0];
    for (const glyph of glyphs) {
      const left = position + glyph.x;
      position += glyph.advance;
      if (glyph.text === '') {
        this.#outline(choice, ink, { id: glyph.id, x: x + left * ink.size, y: y - glyph.y * ink.size });
        continue;
      }
      if (glyph.y !== rise) content.text(`]TJ ${n(glyph.y * ink.size)} Ts[`);
      content.text(`${n((pen - left) * 1000) || ''}${glyph.hidden ? ']TJ 3 Tr' : ''}(`).glyph(codes.glyph(glyph));
      content.text(glyph.hidden ? `)Tj ${choice.embolden ? 2 : 0} Tr[` : ')');
      [pen, rise] = [left + glyph.width, glyph.y];
    }
    content.text(`]TJ${rise === 0 ? '' : ' 0 Ts'}\n${choice.embolden ? '0 Tr\n' : ''}`);
  }

  fillRect(x: number, y: number, width: number, height: number, color: string): void {
    this.fillRects([[x, y, width, height]], color);
  }

  /** Fills them as one shape, so that no seams show between them. */
  fillRects(rects: readonly (readonly number[])[], color: string): void {
    const content = this.#startDecoration();
    this.#setFill(color);
    for (const [x = 0, y = 0, width = 0, height = 0] of rects)
      content.points(x).points(y).points(width).points(height).text('re ');
    this.#endDecoration('f');
  }

  line(x1: number, y1: number, x2: number, y2: number, width: number, color: string, dotted = false): void {
    const content = this.#startDecoration();
    this.#setStroke(color, width);
    if (dotted) content.text(`[${width} ${2 * width}] 0 d `);
    content.points(x1).points(y1).text('m ').points(x2).points(y2);
    this.#endDecoration(dotted ? 'l S [] 0 d' : 'l S');
  }

  #startDecoration(): Content {
    if (this.#content.isEmpty) this.#content.text('q\n');
    this.#leaveText();
    return this.#tagged && !this.insideMark ? this.#content.text('/Artifact BMC ') : this.#content;
  }

  #endDecoration(operators: string): void {
    this.#content.text(operators).text(this.#tagged && !this.insideMark ? ' EMC\n' : '\n');
  }

  /** Sets the font and the colour, and moves to where a text starts. */
  #startText({ face, slant, embolden }: Choice, { size, color }: Ink, x: number, y: number): FaceCodes {
    const content = this.#content;
    let codes = this.#codes.get(face);
    if (!codes) {
      codes = new FaceCodes(this.#doc, face);
      this.#codes.set(face, codes);
    }
    if (!this.#inText) content.text(content.isEmpty ? 'q\nBT\n' : 'BT\n');
    this.#inText = true;
    this.#setFill(color);
    if (codes !== this.#font || size !== this.#size)
      content.text(`/${codes.name} ${Math.round(size * 1000) / 1000} Tf\n`);
    this.#font = codes;
    this.#size = size;
    if (embolden) {
      this.#setStroke(color, n(size * EMBOLDEN));
      content.text('2 Tr ');
    }
    content
      .text(slant ? `1 0 ${SLANT} -1 ` : '1 0 0 -1 ')
      .points(x)
      .points(y)
      .text('Tm');
    return codes;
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
    if (this.#inText) this.#content.text('ET\n').text(this.#outlines);
    this.#outlines = '';
    this.#inText = false;
  }

  #setFill(color: string): void {
    if (color !== this.#fill) this.#content.text(this.#rgb(color)).text(' rg\n');
    this.#fill = color;
  }

  #setStroke(color: string, width: number): void {
    if (color !== this.#stroke || width !== this.#strokeWidth) this.#content.text(`${this.#rgb(color)} RG ${width} w `);
    this.#stroke = color;
    this.#strokeWidth = width;
  }

  #rgb(color: string): string {
    let rgb = this.#colors.get(color);
    if (rgb === undefined) {
      rgb = [...Buffer.from(color.slice(1), 'hex')].map((channel) => Math.round(channel / 0.255) / 1000).join(' ');
      this.#colors.set(color, rgb);
    }
    return rgb;
  }
}
