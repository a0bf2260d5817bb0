import { escapeMarkup } from '../escape.js';
import { chartMarks } from '../layout/chart/geometry/chart-marks.js';
import type { ChartMark, MeasureText, TextMark } from '../layout/chart/geometry/marks.js';
import { printable } from '../layout/chart/geometry/wrap.js';
import type { LaidChart } from '../layout/chart/laid-chart.js';
import { emitWarning, type WarningHandler } from '../warnings.js';
import { chartFonts } from './chart-fonts.js';
import type { Style } from './template-style.js';

interface SvgOptions {
  /** By default there is none, and the page shows through. */
  background?: string | null;
  /** Space around the chart, in points, which adds to its size. */
  margin?: number;
  /** Told when labels have to be shortened. By default, `process.emitWarning`. */
  warn?: WarningHandler;
}

/** For readers who lack the font that was measured. None is wider than Inter, as some systems' own are. */
const STAND_INS = "'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif";
/** A font that is known only by name is allowed to be as wide as Verdana. */
const UNMEASURED = 1.15;
const PIXELS_PER_POINT = 4 / 3;

const n = (value: number) => Math.round(value * 100) / 100;
const escaped = (text: string) => escapeMarkup(printable(text));

/**
 * A chart as an `<svg>` element, which serves inline in HTML and as a file. It has no ids, classes, styles or scripts.
 *
 * @example
 * context.write(chartToSvg(chart, context.style, { warn: context.warn }));
 */
export function chartToSvg(chart: LaidChart, style: Style, options: SvgOptions = {}): string {
  const { background, margin = 0, warn = emitWarning } = options;
  const { width, height, title, description } = chart;
  const fonts = chartFonts(style.fonts);
  const named = style.fonts.family ?? fonts.family;
  const allowance = named === fonts.family ? 1 : UNMEASURED;
  const measure: MeasureText = (text, size, bold) => fonts.measure(text, size, bold) * allowance;
  const families = [...new Set([named, fonts.family, 'Inter'])].map((name) => `'${name.replace(/['\\]/g, '')}'`);
  const [across, down] = [n(width + 2 * margin), n(height + 2 * margin)];
  const attributes = [
    'xmlns="http://www.w3.org/2000/svg"',
    `width="${Math.round(across * PIXELS_PER_POINT)}" height="${Math.round(down * PIXELS_PER_POINT)}"`,
    `viewBox="${-margin} ${-margin} ${across} ${down}"`,
    `role="img" font-family="${escaped([...families, STAND_INS].join(', '))}"`,
    // Inside a page, the text would inherit a direction that turns its anchors round.
    'direction="ltr" stroke-linejoin="round"',
  ];
  // A point too large all round, since the picture is rounded to whole pixels.
  const backdrop = { x: -margin - 1, y: -margin - 1, width: across + 2, height: down + 2 };
  return [
    `<svg ${attributes.join(' ')}>`,
    `<title>${escaped(title || style.labels[`${chart.type}Chart`])}</title>`,
    `<desc>${escaped(description)}</desc>`,
    ...(background ? [element({ kind: 'rect', ...backdrop, fill: escaped(background) })] : []),
    ...chartMarks(chart, style, { width, height, measure, warn }).map(element),
    '</svg>',
  ].join('\n');
}

function element(mark: ChartMark): string {
  if (mark.kind === 'text') return textElement(mark);
  const { kind, fill = 'none', stroke, tip } = mark;
  const outline =
    kind === 'rect'
      ? `x="${n(mark.x)}" y="${n(mark.y)}" width="${n(mark.width)}" height="${n(mark.height)}"`
      : kind === 'circle'
        ? `cx="${n(mark.x)}" cy="${n(mark.y)}" r="${n(mark.radius)}"`
        : `d="${mark.path}"`;
  const paint = `fill="${fill}"${stroke ? ` stroke="${stroke.color}" stroke-width="${n(stroke.width)}"` : ''}`;
  return `<${kind} ${outline} ${paint}${tip ? `><title>${escaped(tip)}</title></${kind}>` : '/>'}`;
}

function textElement({ text, x, y, anchor, angle, size, bold, color }: TextMark): string {
  const attributes = [
    `x="${n(x)}" y="${n(y)}" font-size="${n(size)}" fill="${color}"`,
    bold && 'font-weight="600"',
    anchor !== 'start' && `text-anchor="${anchor}"`,
    angle !== 0 && `transform="rotate(${angle} ${n(x)} ${n(y)})"`,
  ];
  return `<text ${attributes.filter(Boolean).join(' ')}>${escaped(text)}</text>`;
}
