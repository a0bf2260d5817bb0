import type { Align, PageGeometry } from '../../../format.js';
import { addResources, type Doc, type Resources, reference, scratchPage, writeReserved } from '../pdfkit.js';
import { type Line, PAGE_COUNT, PAGE_NUMBER, type Piece, type Typesetter } from '../text/typesetter.js';
import { Operators } from './operators.js';
import type { Tag } from './tag.js';

/** Drawing that has been made off the page, to be put on one once its height is known. */
export interface Recording {
  readonly steps: (string | Uint8Array | (() => void))[];
  readonly resources: Resources;
}

/** Where a page stands in its document. Final only when the file ends. */
interface Numbering {
  readonly number: number;
  readonly section: { readonly pages: readonly unknown[] };
}

interface LateLine {
  readonly pieces: readonly Piece[];
  readonly slot: Slot;
  readonly y: number;
  readonly typesetter: Typesetter;
}

/** The box that a line is aligned in. */
export interface Slot {
  readonly x: number;
  readonly width: number;
  readonly align: Align;
}

export const alignedX = ({ x, width, align }: Slot, used: number) =>
  x + (align === 'left' ? 0 : (width - used) / (align === 'right' ? 1 : 2));

/** Where a line's baseline lies, so that capitals and descenders together look centred in it. */
export const baseline = (top: number, size: number, lineHeight: number) => top + lineHeight / 2 + size * 0.35;

const isPageNumber = ({ text }: Piece) => text === PAGE_NUMBER || text === PAGE_COUNT;

/** Draws on the present page, or into a recording. */
export class Canvas {
  readonly doc: Doc;
  readonly operators: Operators;
  readonly tagged: boolean;
  /** The page whose numbers are shown by stand-ins drawn now. */
  numbering: Numbering = { number: 0, section: { pages: [] } };
  /** Lines with page numbers in them, each to be written as a form once those are known. */
  readonly #late: { id: number; numbering: Numbering; line: LateLine }[] = [];
  /** Most pages have the same such lines, and share them. */
  readonly #lateLines = new Map<string, LateLine>();
  #recording: Recording | undefined;
  #decorating = false;

  constructor(doc: Doc, tagged: boolean) {
    this.doc = doc;
    this.tagged = tagged;
    this.operators = new Operators(doc, tagged);
  }

  /** Hands what has been drawn to pdfkit. */
  flush(): void {
    const content = this.operators.take();
    if (content) this.doc.addContent(content as never);
  }

  /** Runs a step that needs the real page and its place on it: now, or when the recording is played. */
  direct(step: () => void): void {
    this.flush();
    if (this.#recording) this.#recording.steps.push(step);
    else step();
  }

  /** Starts a recording, and returns the function that ends it. */
  record(geometry: PageGeometry): () => Recording {
    this.flush();
    const [outer, { page }] = [this.#recording, this.doc];
    const steps: Recording['steps'] = [];
    const scratch = scratchPage(geometry, (content) => steps.push(content));
    const recording = { steps, resources: scratch };
    [this.#recording, this.doc.page] = [recording, scratch];
    return () => {
      this.flush();
      [this.#recording, this.doc.page] = [outer, page];
      return recording;
    };
  }

  play({ steps, resources }: Recording, x: number, y: number): void {
    this.direct(() => {
      addResources(this.doc.page, resources);
      this.doc.save().translate(x, y);
      for (const step of steps) {
        if (typeof step === 'function') step();
        else this.doc.addContent(step as string);
      }
      this.flush();
      this.doc.restore();
    });
  }

  /** Draws content that belongs to `tag`. With no tag it is decoration, such as a repeated header. */
  mark(tag: Tag | undefined, draw: () => void): void {
    if (!this.tagged || this.#decorating) {
      draw();
      return;
    }
    const { doc, operators } = this;
    this.direct(() => (tag ? tag.element(doc).add(doc.markStructureContent(tag.type)) : doc.markContent('Artifact')));
    [this.#decorating, operators.insideMark] = [true, true];
    draw();
    [this.#decorating, operators.insideMark] = [false, false];
    this.direct(() => doc.endMarkedContent());
  }

  /** Draws one line from its baseline. `typesetter` sets it again if it holds page numbers. */
  line(line: Line, slot: Slot, y: number, typesetter: Typesetter, tag?: Tag): void {
    if (line.pieces.some(isPageNumber)) this.#lateLine(line, slot, y, typesetter);
    else this.#pieces(line.pieces, alignedX(slot, line.width), y);
    this.#links(line.pieces, alignedX(slot, line.width), y, tag);
  }

  #pieces(pieces: readonly Piece[], left: number, y: number): void {
    let x = left;
    for (let at = 0; at < pieces.length; at++) {
      const first = pieces[at] as Piece;
      const { choice, ink, shaped } = first;
      let { text, width } = first;
      const joins = (next: Piece | undefined): next is Piece =>
        next?.ink === ink && next.choice.face === choice.face && !next.shaped && next.text !== '\t';
      for (let next = pieces[at + 1]; joins(first) && joins(next); next = pieces[++at + 1])
        [text, width] = [text + next.text, width + next.width];
      if (shaped) this.operators.shapedText(shaped, choice, ink, x, y);
      else if (text !== '\t') this.operators.simpleText(text, choice, ink, x, y);
      if (ink.link || ink.underline)
        this.operators.line(x, y + ink.size * 0.14, x + width, y + ink.size * 0.14, 0.4, ink.color);
      if (ink.strike) this.operators.line(x, y - ink.size * 0.3, x + width, y - ink.size * 0.3, 0.5, ink.color);
      x += width;
    }
  }

  #links(pieces: readonly Piece[], left: number, y: number, tag: Tag | undefined): void {
    let [x, start] = [left, left];
    pieces.forEach(({ ink: { link, size }, width }, at) => {
      if (pieces[at - 1]?.ink.link !== link) start = x;
      x += width;
      if (!link || pieces[at + 1]?.ink.link === link) return;
      const box = [start, y - size, x - start, size * 1.3] as const;
      // A PDF holds an address as ASCII.
      const address = link.replace(/[^\x21-\x7e]+/g, (run) => encodeURI(Buffer.from(run).toString()));
      this.direct(() => this.doc.link(...box, address, this.linkOptions(tag)));
    });
  }

  /** Ties a link into the structure of a tagged file. */
  linkOptions(tag: Tag | undefined): PDFKit.Mixins.AnnotationOption {
    return (
      this.tagged && tag ? { structParent: tag.child('Link').element(this.doc) } : {}
    ) as PDFKit.Mixins.AnnotationOption;
  }

  #lateLine({ pieces }: Line, slot: Slot, y: number, typesetter: Typesetter): void {
    const { numbering, doc } = this;
    const key = JSON.stringify([pieces.map(({ text, ink, width }) => [text, ink, width]), slot, y]);
    const known = this.#lateLines.get(key);
    const line = known?.typesetter === typesetter ? known : { pieces, slot, y, typesetter };
    this.#lateLines.set(key, line);
    this.direct(() => {
      const form = reference(doc, {});
      const { id } = form;
      addResources(doc.page, { xobjects: { [`N${id}`]: form } });
      doc.addContent(`/N${id} Do`);
      this.#late.push({ id, numbering, line });
    });
  }

  /** Writes the lines that waited for page numbers, yielding after each. */
  *writeLateLines(): Generator<void> {
    this.operators.insideMark = true;
    for (const { id, numbering, line } of this.#late) {
      const { pieces, slot, y, typesetter } = line;
      const filled = pieces.flatMap((piece) => {
        if (!isPageNumber(piece)) return piece;
        const text = String(piece.text === PAGE_NUMBER ? numbering.number : numbering.section.pages.length);
        return typesetter.lines([{ text, ink: piece.ink }], Number.POSITIVE_INFINITY)[0]?.pieces ?? [];
      });
      const width = filled.reduce((sum, piece) => sum + piece.width, 0);
      this.#pieces(filled, alignedX(slot, width), y);
      const form = {
        Type: 'XObject',
        Subtype: 'Form',
        BBox: [-100, y - 200, slot.x + slot.width + 100, y + 200],
        Resources: { Font: this.operators.fonts },
      };
      yield writeReserved(this.doc, id, form, this.operators.take());
    }
  }
}
