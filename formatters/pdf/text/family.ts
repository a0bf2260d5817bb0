import { createRequire } from 'node:module';
import type { FontSource, Style } from '../../../format.js';
import { type Face, loadFace } from './face.js';

/** A face, with what has to be imitated because the family lacks that weight or slant. */
export interface Choice {
  readonly face: Face;
  readonly embolden: boolean;
  readonly slant: boolean;
}

const INTER = ['400Regular', '600SemiBold', '400Regular_Italic', '600SemiBold_Italic'];
const inter: Face[] = [];

function interFace(variant: number): Face {
  const name = INTER[variant];
  inter[variant] ??= loadFace(
    createRequire(import.meta.url).resolve(`@expo-google-fonts/inter/${name}/Inter_${name}.ttf`),
  );
  return inter[variant];
}

/** The template's fonts: the main family, then the fallbacks, then Inter if it is not the main one. */
export class Family {
  /** Regular, bold, italic and bold italic. None when the main family is Inter. */
  readonly #own: (Face | undefined)[];
  readonly #fallbacks: { regular: Face; bold: Face | undefined }[];
  readonly #main: Choice[] = [];

  constructor({ regular, bold, italic, boldItalic, fallback }: Style['fonts']) {
    const load = (source: FontSource | null | undefined) => (source ? loadFace(source) : undefined);
    this.#own = [regular, bold, italic, boldItalic].map(load);
    this.#fallbacks = fallback.map((each) =>
      typeof each === 'string' || each instanceof Uint8Array
        ? { regular: loadFace(each), bold: undefined }
        : { regular: loadFace(each.regular), bold: load(each.bold) },
    );
  }

  main(bold = false, italic = false): Choice {
    const variant = Number(bold) + 2 * Number(italic);
    this.#main[variant] ??= this.#nearest(variant);
    return this.#main[variant];
  }

  /** The first face that has every character of a cluster. */
  choose(cluster: string, bold = false, italic = false): Choice | undefined {
    const main = this.main(bold, italic);
    if (main.face.covers(cluster)) return main;
    for (const fallback of this.#fallbacks) {
      const face = (bold && fallback.bold) || fallback.regular;
      if (face.covers(cluster)) return { face, embolden: bold && !fallback.bold, slant: italic };
    }
    const last = this.#own[0] && interFace(Number(bold) + 2 * Number(italic));
    return last?.covers(cluster) ? { face: last, embolden: false, slant: false } : undefined;
  }

  #nearest(variant: number): Choice {
    if (!this.#own[0]) return { face: this.#own[variant] ?? interFace(variant), embolden: false, slant: false };
    const found = [variant, variant & 1, variant & 2].find((each) => this.#own[each]) ?? 0;
    return { face: this.#own[found] as Face, embolden: (variant & ~found & 1) > 0, slant: (variant & ~found & 2) > 0 };
  }
}
