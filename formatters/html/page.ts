import { fileURLToPath } from 'node:url';
import { type FormatContext, pageGeometry, type Style, type TableStyle, TallypressError } from '../../format.js';
import { fill, readPage } from './handlebars.js';
import type { HtmlSettings } from './index.js';

const builtIn = (name: string) => fileURLToPath(new URL(`../../templates/pages/${name}`, import.meta.url));

/** Stands for the content while the page is filled in. A title cannot hold it, since titles are escaped. */
const BODY = '<tallypress-body/>';

/** What comes before the content and what comes after it, so that the content can stream between them. */
export function pageFrame({ style, settings, title }: FormatContext<HtmlSettings>): [string, string] {
  const file = settings.page ?? builtIn(settings.fragment ? 'fragment.hbs' : 'page.hbs');
  const { author, subject, keywords } = style.metadata;
  const sheets = ['report.css', settings.inlineStyles ? 'mail.css' : 'browser.css'];
  const data = {
    title: title ?? style.labels.untitled,
    lang: style.locale,
    author,
    subject,
    keywords: keywords.join(', '),
    // Mail programs drop what would lay a watermark over the page, and it stays as a line at the top.
    watermark: style.page.watermark,
    pageCss: pageCss(style),
    css: `${variables(style)}\n${sheets.map((name) => readPage(builtIn(name))).join('')}${settings.css.replaceAll('</', '<\\/')}`,
    ...settings.data,
    body: BODY,
  };
  const [before = '', after, ...more] = fill({ file }, data, settings).split(BODY);
  if (after !== undefined && more.length === 0) return [before, after];
  throw new TallypressError('INVALID_TEMPLATE', `The page "${file}" must hold {{{body}}} exactly once.`, { file });
}

/** Sizes on a screen are this many pixels for each point on paper. */
export const pixels = (points: number) => `${Math.round(points * 16) / 10}px`;

function pageCss(style: Style): string {
  const { width, height, margins } = pageGeometry(style.page);
  const margin = [margins.top, margins.right, margins.bottom, margins.left].map((side) => `${side}pt`).join(' ');
  return `@page { size: ${width}pt ${height}pt; margin: ${margin}; }`;
}

export function tableVariables(table: TableStyle): string[] {
  return [
    `--table-size: ${pixels(table.fontSize)}`,
    `--padding: ${table.padding.map(pixels).join(' ')}`,
    `--table-width: ${table.width === 'full' ? '100%' : 'auto'}`,
    `--header-color: ${table.headerColor ?? 'currentColor'}`,
    `--header-fill: ${table.headerFill ?? '#fff'}`,
    `--rule: ${table.ruleColor}`,
    `--line: ${table.lineColor ?? 'transparent'}`,
    `--stripe: ${table.stripeFill ?? 'transparent'}`,
    `--total-fill: ${table.groupTotalFill ?? 'transparent'}`,
  ];
}

function variables({ text, heading, table, fonts }: Style): string {
  const all = [
    `--font: "${fonts.family ?? 'Inter'}", system-ui, sans-serif`,
    `--text-size: ${pixels(text.fontSize)}`,
    `--line-height: ${text.lineHeight}`,
    `--align: ${text.align}`,
    `--color: ${text.color}`,
    `--muted: ${text.mutedColor}`,
    `--accent: ${text.accentColor}`,
    `--heading-size: ${pixels(heading.fontSize)}`,
    `--heading-color: ${heading.color ?? text.color}`,
    `--heading-weight: ${heading.bold ? 600 : 400}`,
    `--heading-align: ${heading.align}`,
    ...tableVariables(table),
  ];
  return `.tallypress { ${all.join('; ')}; }`;
}
