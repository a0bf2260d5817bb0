import type { MarkedToken, Token, Tokens } from 'marked';
import type { Align } from '../layout/options.js';
import { lazyPackage } from '../lazy.js';

const marked = lazyPackage<typeof import('marked')>('marked');
const entities = lazyPackage<typeof import('entities/decode')>('entities/decode');

/**
 * A run of plain text in one style.
 *
 * @example
 * const span: Span = { text: 'Terms', link: 'https://example.com/terms' };
 */
export interface Span {
  readonly text: string;
  readonly bold?: boolean | undefined;
  readonly italic?: boolean | undefined;
  readonly strike?: boolean | undefined;
  readonly code?: boolean | undefined;
  readonly link?: string | undefined;
}

/**
 * Markdown with its syntax resolved, for formats that are not HTML.
 *
 * @example
 * const block: Block = { kind: 'paragraph', spans: [{ text: 'Paid', bold: true }] };
 */
export type Block =
  | { readonly kind: 'paragraph'; readonly spans: Span[] }
  | { readonly kind: 'heading'; readonly level: 1 | 2 | 3; readonly spans: Span[] }
  | { readonly kind: 'list'; readonly items: { marker: string; blocks: Block[] }[] }
  | { readonly kind: 'quote'; readonly blocks: Block[] }
  | { readonly kind: 'code'; readonly text: string }
  | { readonly kind: 'rule' }
  | { readonly kind: 'table'; readonly align: Align[]; readonly header: Span[][]; readonly rows: Span[][][] };

/** Whether an address is safe to make a link of. */
export function isSafeLink(address: string): boolean {
  return /^(https?:\/\/|mailto:|tel:)[^\s\p{Cc}]+$/iu.test(address);
}

/**
 * Parses GitHub-flavoured Markdown. HTML in it stays as text, and an image becomes its description.
 *
 * @example
 * const headings = parseMarkdown('# Fees').filter((block) => block.kind === 'heading');
 */
export function parseMarkdown(source: string): Block[] {
  return blocksOf(new (marked().Marked)().lexer(source));
}

/**
 * The text of some spans, with each link's address after it, for formats that have no links.
 *
 * @example
 * spansText([{ text: 'Paid ' }, { text: 'in full', bold: true }]); // 'Paid in full'
 */
export function spansText(spans: readonly Span[]): string {
  return spans
    .map(({ text, link }, at) => {
      const shown = !link || spans[at + 1]?.link === link || link.replace(/^mailto:/, '') === text;
      return shown ? text : `${text} (${link})`;
    })
    .join('');
}

function blocksOf(tokens: Token[]): Block[] {
  return (tokens as MarkedToken[]).flatMap((token): Block | Block[] => {
    switch (token.type) {
      case 'heading':
        return { kind: 'heading', level: Math.min(token.depth, 3) as 1 | 2 | 3, spans: spansOf(token.tokens) };
      case 'list':
        return { kind: 'list', items: token.items.map((item, at) => listItem(token, item, at)) };
      case 'blockquote':
        return { kind: 'quote', blocks: blocksOf(token.tokens) };
      case 'code':
        return { kind: 'code', text: token.text };
      case 'hr':
        return { kind: 'rule' };
      case 'table': {
        const cells = (row: Tokens.TableCell[]) => row.map((cell) => spansOf(cell.tokens));
        const align = token.align.map((side) => side ?? 'left');
        return { kind: 'table', align, header: cells(token.header), rows: token.rows.map(cells) };
      }
      case 'paragraph':
      case 'text':
        return { kind: 'paragraph', spans: spansOf(token.tokens ?? [token]) };
      case 'html':
        return { kind: 'paragraph', spans: [{ text: token.raw.trim() }] };
      default:
        return [];
    }
  });
}

function listItem(list: Tokens.List, item: Tokens.ListItem, at: number) {
  const box = item.checked ? '[x]' : '[ ]';
  return {
    marker: item.task ? box : list.ordered ? `${Number(list.start) + at}.` : '•',
    blocks: blocksOf(item.tokens),
  };
}

function spansOf(tokens: Token[], style: Omit<Span, 'text'> = {}): Span[] {
  const decoded = (text: string) => (text.includes('&') ? entities().decodeHTMLStrict(text) : text);
  return (tokens as MarkedToken[]).flatMap((token): Span | Span[] => {
    switch (token.type) {
      case 'strong':
        return spansOf(token.tokens, { ...style, bold: true });
      case 'em':
        return spansOf(token.tokens, { ...style, italic: true });
      case 'del':
        return spansOf(token.tokens, { ...style, strike: true });
      case 'link':
        return spansOf(token.tokens, isSafeLink(token.href) ? { ...style, link: decoded(token.href) } : style);
      case 'codespan':
        return { ...style, code: true, text: token.text };
      case 'br':
        return { ...style, text: '\n' };
      case 'escape':
      case 'image':
        return { ...style, text: token.text };
      case 'checkbox':
        return [];
      case 'text':
        return token.tokens
          ? spansOf(token.tokens, style)
          : { ...style, text: decoded(token.raw.replace(/[ \t]*\n[ \t]*/g, ' ')) };
      default:
        return { ...style, text: /^<br\s*\/?>$/i.test(token.raw) ? '\n' : token.raw };
    }
  });
}
