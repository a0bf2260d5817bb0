import { defineFormat, shape } from '../../format.js';

export interface LatexSettings {
  /** Write only the body, to `\input` into a document of your own. */
  fragment: boolean;
  /** pdflatex sets Latin scripts only. The others are given every character, and need a font that has it. */
  engine: 'pdflatex' | 'lualatex' | 'xelatex';
  /** LaTeX of your own for the end of the preamble. */
  preamble: string;
}

export const latex = defineFormat('latex', {
  extensions: ['tex'],
  mediaType: 'application/x-tex; charset=utf-8',
  settings: {
    defaults: { fragment: false, engine: 'pdflatex', preamble: '' } as LatexSettings,
    shapes: { fragment: shape.boolean, engine: shape.oneOf('pdflatex', 'lualatex', 'xelatex'), preamble: shape.text },
  },
  open: async (context) => (await import('./painter.js')).latexPainter(context),
});
