import { escapeMarkup } from '../escape.js';
import { lazyPackage } from '../lazy.js';
import { isSafeLink } from './markdown.js';

const marked = lazyPackage<typeof import('marked')>('marked');
const xss = lazyPackage<typeof import('xss')>('xss');

const TAGS = 'p br hr h1 h2 h3 h4 h5 h6 strong em b i del code pre blockquote ul li table thead tbody tr sub sup'.split(
  ' ',
);

/**
 * Markdown as HTML that can run no script and fetch nothing. Tags that are not allowed are shown as text.
 *
 * @example
 * context.write(markdownToHtml('Paid **in full**'));
 */
export function markdownToHtml(source: string): string {
  const parser = new (marked().Marked)({
    renderer: {
      image: ({ text }) => escapeMarkup(text),
      checkbox: ({ checked }) => (checked ? '☑ ' : '☐ '),
    },
  });
  return xss().filterXSS(parser.parse(source, { async: false }), {
    whiteList: {
      ...Object.fromEntries(TAGS.map((tag) => [tag, []])),
      a: ['href', 'title'],
      ol: ['start'],
      th: ['align'],
      td: ['align'],
    },
    onTagAttr: (_tag, name, value) => (name === 'href' && !isSafeLink(value) ? '' : undefined),
  });
}
