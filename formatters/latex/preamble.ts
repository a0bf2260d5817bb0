import { type FormatContext, fillLabel, pageGeometry, type RunningLine } from '../../format.js';
import { linesOf } from '../monospace/lines.js';
import { color, type Escape, fontSize, points } from './escape.js';
import type { LatexSettings } from './index.js';

/** What the body needs. All are in TeX Live's base and recommended collections. */
const PACKAGES = 'array,booktabs,longtable,xcolor,colortbl,graphicx,hyperref';

/** The height of a running header or footer, with its distance from the text. */
const RUNNING = 24;

export function preamble({ settings, style }: FormatContext<LatexSettings>, tex: Escape): string {
  if (settings.fragment) return `% Needs \\usepackage[T1]{fontenc} and \\usepackage{${PACKAGES}}\n`;
  const { page, text } = style;
  const { width, height, margins } = pageGeometry(page);
  const geometry = Object.entries({
    paperwidth: width,
    paperheight: height,
    ...margins,
    top: margins.top + (page.header ? RUNNING : 0),
    bottom: margins.bottom + (page.footer ? RUNNING : 0),
    headheight: 14,
    headsep: RUNNING - 14,
    footskip: RUNNING,
  });
  const lines = [
    `% !TeX program = ${settings.engine}`,
    '\\documentclass{article}',
    settings.engine === 'pdflatex' ? '\\usepackage[T1]{fontenc}\n\\usepackage{lmodern}' : '\\usepackage{fontspec}',
    `\\usepackage[${geometry.map(([key, length]) => `${key}=${points(length)}`).join(',')}]{geometry}`,
    `\\usepackage{fancyhdr,${PACKAGES}}`,
    '\\hypersetup{hidelinks,pageanchor=false}',
    '\\tracinglostchars=3 % A character that the font lacks is an error.',
    '\\renewcommand{\\familydefault}{\\sfdefault}',
    '\\pagestyle{fancy}\\renewcommand{\\headrulewidth}{0pt}',
    '\\setlength{\\parindent}{0pt}\\setlength{\\parskip}{6bp}',
    ...(page.watermark ? [watermark(tex(linesOf(page.watermark).join(' ')))] : []),
    ...(settings.preamble ? [settings.preamble] : []),
    '\\begin{document}',
    `${fontSize(text.fontSize, text.lineHeight)}\\color${color(text.color)}`,
  ];
  return `${lines.join('\n')}\n`;
}

function watermark(source: string): string {
  const mark = `\\rotatebox{45}{\\resizebox{0.6\\paperwidth}{!}{\\color[gray]{0.9}\\sffamily\\bfseries ${source}}}`;
  return `\\AddToHook{shipout/background}{\\put(0.5\\paperwidth,-0.5\\paperheight){\\makebox(0,0){${mark}}}}`;
}

/** The running header and footer of one document in the file. `lastPage` is the label at its end. */
export function runningLines({ style, title = '' }: FormatContext, lastPage: string, tex: Escape): string {
  const fills: Record<string, string> = {
    '{title}': tex(linesOf(title).join(' ')),
    '{page}': '\\thepage{}',
    '{pages}': `\\pageref*{${lastPage}}`,
  };
  const filled = (text: string) =>
    linesOf(fillLabel(text, { pageOf: style.labels.pageOf }))
      .join(' ')
      .split(/(\{(?:title|pages?)\})/)
      .map((piece, at) => (at % 2 ? fills[piece] : tex(piece)))
      .join('');
  const set = (command: string, line: RunningLine | null) =>
    Object.entries({ L: line?.left, C: line?.center, R: line?.right }).flatMap(([place, text]) =>
      text
        ? `\\${command}[${place}]{${fontSize(7.5)}\\textcolor${color(style.text.mutedColor)}{${filled(text)}}}\n`
        : [],
    );
  return ['\\fancyhf{}\n', ...set('fancyhead', style.page.header), ...set('fancyfoot', style.page.footer)].join('');
}
