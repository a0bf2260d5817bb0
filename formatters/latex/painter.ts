import { type FormatContext, fitImage, type Painter, pageGeometry, parseMarkdown } from '../../format.js';
import { color, escaper, fontSize, points } from './escape.js';
import type { LatexSettings } from './index.js';
import { preamble, runningLines } from './preamble.js';
import { blocksSource, fieldsSource, headingSource, RULE, running, spanSource } from './prose.js';
import { RAGGED } from './rows.js';
import { writeTable } from './table.js';

export interface LatexHelpers {
  /** Adds LaTeX to the body as it is. */
  write(text: string): void;
}

export function latexPainter(context: FormatContext<LatexSettings>): Painter<LatexHelpers> {
  const { fragment, engine } = context.settings;
  const tex = escaper(engine !== 'pdflatex', context.warn);
  /** A file may hold several documents, each with its own page numbers. */
  let documents = 0;
  let started = false;
  let tight = false;
  context.write(preamble(context, tex));

  /** The running lines wait for a document's first block, which may give it its title. */
  function write(source: string): void {
    if (!started) documents++;
    if (!started && !fragment) context.write(`\\setcounter{page}{1}${runningLines(context, `end${documents}`, tex)}`);
    context.write(source);
    [started, tight] = [true, false];
  }

  function endDocument(): void {
    if (started) context.write(fragment ? '\\clearpage\n' : `\\label{end${documents}}\\clearpage\n`);
    started = false;
  }

  const block = (source: string) => write(`\n${source}\n\n`);

  return {
    helpers: { write },

    heading: (heading) => block(headingSource(heading, context.style, tex)),

    text(text, options) {
      const { text: style } = context.style;
      const ink = options.color ?? (options.muted ? style.mutedColor : options.link && style.accentColor);
      const source = spanSource({ ...options, text }, tex);
      const size = options.fontSize ? fontSize(options.fontSize, style.lineHeight) : '';
      block(
        `{${tight ? '\\parskip0pt' : ''}${RAGGED[options.align ?? style.align]}${size}\\leavevmode ` +
          `${ink ? `\\textcolor${color(ink)}{${source}}` : source}\\par}`,
      );
      tight = options.tight === true;
    },

    markdown: (source) => block(`{\\raggedright\n${blocksSource(parseMarkdown(source), tex)}\\par}`),

    fields: (fields, { align }) => block(fieldsSource(fields, align === 'right', context.style, tex)),

    image(image, { alt, align = 'left', ...box }) {
      const file = image.file;
      // graphicx knows an image's kind by its extension, and takes the name as TeX.
      if (image.type !== 'svg' && file && /^[\p{L}\d _./:+@()-]+\.(png|jpe?g)$/iu.test(file)) {
        const { width, height, margins } = pageGeometry(context.style.page);
        const room = { width: width - margins.left - margins.right, height: height * 0.75 };
        return block(
          `{${RAGGED[align]}\\includegraphics[width=${points(fitImage(image, box, room).width)}]{${file}}\\par}`,
        );
      }
      const message = `LaTeX cannot include ${image.name}, so it is left out. Give the path of a .png or .jpg file, with none of TeX's special characters in it.`;
      context.warn({ code: 'IMAGE_SKIPPED', message });
      if (alt) block(`{${RAGGED[align]} ${running(`[${alt}]`, tex)}\\par}`);
    },

    rule: () => block(RULE),

    pageBreak: () => block('\\clearpage'),

    async table(table) {
      if (table.columns.length > 0) {
        write('\n');
        await writeTable(table, context, tex);
      } else if (table.title) block(`{\\raggedright${spanSource({ text: table.title, bold: true }, tex)}\\par}`);
    },

    beginDocument: endDocument,
    endDocument,

    end() {
      if (fragment) return;
      // With no page at all, TeX would write no PDF.
      if (documents === 0) write('\\mbox{}');
      endDocument();
      context.write('\\end{document}\n');
    },
  };
}
