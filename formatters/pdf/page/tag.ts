import { type Doc, setAttributes } from '../pdfkit.js';

type Element = PDFKit.PDFStructureElement;

/** A node of a tagged file's structure. It enters the file only once something is drawn in it. */
export class Tag {
  #element: Element | undefined;

  constructor(
    readonly type: string,
    readonly parent?: Tag | undefined,
    private readonly options: { alt?: string | undefined; scope?: 'Row' | 'Column'; span?: number; lang?: string } = {},
  ) {}

  child(type: string, options?: Tag['options']): Tag {
    return new Tag(type, this, options);
  }

  element(doc: Doc): Element {
    if (this.#element) return this.#element;
    const { span = 1, scope, ...options } = this.options;
    this.#element = doc.struct(this.type, options);
    if (span > 1 || scope)
      setAttributes(this.#element, { O: 'Table', Scope: scope, ColSpan: span > 1 ? span : undefined });
    if (this.parent) this.parent.element(doc).add(this.#element);
    else doc.addStructure(this.#element);
    return this.#element;
  }

  /** Writes it out, which frees its memory. The rest are written at the end of the file. */
  end(): void {
    this.#element?.end();
  }
}
