import type { Block, Field, Heading, Span, Style } from '../../format.js';
import { linesOf } from '../monospace/lines.js';
import { color, type Escape, fontSize, href } from './escape.js';
import { RAGGED } from './rows.js';

const SECTIONS = { 1: 'section', 2: 'subsection', 3: 'subsubsection' };

/** Running text. It keeps its line breaks, and a word too long for a line may break anywhere. */
export function running(text: string, tex: Escape): string {
  const breakable = (word: string) => word.replace(/(?<=.)(?=\P{M})/gu, '\u200b');
  return tex
    .printed(text)
    .map((line) => tex(line.replace(/\S{40,}/g, breakable)))
    .join('\\mbox{}\\linebreak{}');
}

export function spanSource({ text, bold, italic, strike, code, link }: Span, tex: Escape): string {
  let source = running(text, tex);
  // Word by word, since a box does not wrap.
  const struck = (word: string) => `{\\sbox0{${tex(word)}}\\mbox{\\rlap{\\rule[0.5ex]{\\wd0}{0.4pt}}\\usebox0}}`;
  if (strike) source = linesOf(text).join(' ').split(' ').map(struck).join(' ');
  if (code) source = `\\texttt{${source}}`;
  if (italic) source = `\\textit{${source}}`;
  if (bold) source = `\\textbf{${source}}`;
  return link ? href(link, source) : source;
}

export function headingSource(heading: Heading, { heading: look, text }: Style, tex: Escape): string {
  const size = text.fontSize + (look.fontSize - text.fontSize) * { 1: 1, 2: 0.35, 3: 0.12 }[heading.level];
  const ink = heading.color ?? look.color ?? text.color;
  const subtitle =
    heading.subtitle &&
    `\\endgraf\\mdseries${fontSize(text.fontSize, 1.6)}\\textcolor${color(text.mutedColor)}{${running(heading.subtitle, tex)}}`;
  return (
    `\\${SECTIONS[heading.level]}*{${RAGGED[heading.align ?? look.align]}${fontSize(size)}${look.bold ? '' : '\\mdseries'}` +
    `\\textcolor${color(ink)}{${running(heading.text, tex)}}${subtitle ?? ''}}`
  );
}

/** A paragraph for each field, so that a long list can break between pages. */
export function fieldsSource(fields: readonly Field[], right: boolean, style: Style, tex: Escape): string {
  const box = (part: number, align: 'left' | 'right', source: string) =>
    `\\parbox[t]{${part}\\linewidth}{${RAGGED[align]}\\strut ${source}\\strut}`;
  const lines = fields.map(({ label, text, bold }) => {
    const name = spanSource({ text: label, bold }, tex);
    const value = spanSource({ text, bold }, tex);
    const shown = box(0.22, 'left', bold ? name : `\\textcolor${color(style.text.mutedColor)}{${name}}`);
    return `\\noindent${right ? '\\hfill' : ''}${shown}\\hspace{0.01\\linewidth}${right ? box(0.2, 'right', value) : box(0.76, 'left', value)}\\par`;
  });
  return `{\\medskip\\setlength{\\parskip}{0pt}\n${lines.join('\n')}}`;
}

/** Markdown as LaTeX. */
export function blocksSource(blocks: readonly Block[], tex: Escape, depth = 0): string {
  return blocks.map((block) => blockSource(block, tex, depth)).join('\n\n');
}

/** LaTeX nests lists four deep. Beyond that, their contents follow one another. */
const DEEPEST = 4;

function blockSource(block: Block, tex: Escape, depth: number): string {
  const spans = (some: readonly Span[]) => some.map((span) => spanSource(span, tex)).join('');
  const within = (name: string, source: string) =>
    depth < DEEPEST ? `\\begin{${name}}\n${source}\n\\end{${name}}` : source;
  switch (block.kind) {
    case 'paragraph':
      return spans(block.spans);
    case 'heading':
      return `\\${SECTIONS[block.level]}*{${spans(block.spans)}}`;
    case 'code':
      // No `verbatim`, which the text itself could end.
      return `\\texttt{${running(
        block.text.replace(/^ +/gm, (indent) => '\u00a0'.repeat(indent.length)),
        tex,
      )}}`;
    case 'rule':
      return RULE;
    case 'quote':
      return within('quote', blocksSource(block.blocks, tex, depth + 1));
    case 'list': {
      const items = block.items.map(({ marker, blocks }) => {
        const lead = depth < DEEPEST ? `\\item[{${tex(marker)}}]` : `\\par ${tex(marker)}`;
        return `${lead} ${blocksSource(blocks, tex, depth + 1)}`;
      });
      return within('itemize', items.join('\n'));
    }
    case 'table': {
      const width = `p{\\dimexpr\\linewidth/${block.align.length}-2\\tabcolsep\\relax}`;
      const types = block.align.map((align) => `>{${RAGGED[align]}\\arraybackslash}${width}`).join('');
      const header = block.header.map((cell) => `\\textbf{${spans(cell)}}`).join(' & ');
      const rows = block.rows.map((cells) => `${cells.map(spans).join(' & ')} \\\\\n`).join('');
      return `\\begin{longtable}{${types}}\n\\toprule\n${header} \\\\\n\\midrule\n\\endhead\n${rows}\\bottomrule\n\\end{longtable}`;
    }
  }
}

export const RULE = '\\noindent\\rule{\\linewidth}{0.4pt}';
