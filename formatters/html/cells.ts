import { escapeMarkup, type LaidColumn, type Look, type RuleWeight } from '../../format.js';

/** A `style` attribute from the declarations that are given. */
export function styled(...declarations: (string | false | undefined)[]): string {
  const given = declarations.filter(Boolean);
  return given.length > 0 ? ` style="${given.join('; ')}"` : '';
}

export function classed(...names: (string | false | undefined)[]): string {
  const given = names.filter(Boolean);
  return given.length > 0 ? ` class="${given.join(' ')}"` : '';
}

/** A name as a class that a style sheet can spell with no escapes: `col-unit-price`. */
export const className = (prefix: string, name: string) => `${prefix}-${name.replace(/[^\p{L}\p{N}_]+/gu, '-')}`;

export const colspan = (span: number) => (span > 1 ? ` colspan="${span}"` : '');

const BORDERS: Record<RuleWeight, string> = {
  thin: '1px solid var(--rule)',
  thick: '2px solid var(--rule)',
  double: '3px double var(--rule)',
  dotted: '1px dotted var(--rule)',
  none: '0',
};

/** The style sheet makes some kinds of cell bold, so a look is written as it differs from `bold`. */
export function lookAttributes(look: Look, bold: boolean, ...classes: (string | false)[]): string {
  const { align, italic, underline, color, fill, indent, ruleBefore, ruleAfter } = look;
  return (
    classed(...classes, align !== 'left' && align) +
    styled(
      look.bold !== bold && `font-weight: ${look.bold ? 600 : 400}`,
      italic && 'font-style: italic',
      underline && 'text-decoration: underline',
      color && `color: ${color}`,
      fill && `background: ${fill}`,
      indent > 0 && `padding-${align === 'right' ? 'right' : 'left'}: ${indent + 1}ch`,
      ruleBefore && `border-top: ${BORDERS[ruleBefore]}`,
      ruleAfter && `border-bottom: ${BORDERS[ruleAfter]}`,
    )
  );
}

/** Gives the attributes of a cell with a column's look, made once for each look. */
export function cellAttributes(bold: boolean, ...classes: string[]): (column: LaidColumn) => string {
  const made = new WeakMap<LaidColumn, string>();
  return (column) => {
    const attributes =
      made.get(column) ??
      lookAttributes(
        column,
        bold,
        ...classes,
        !column.filler && className('col', column.name),
        !column.wraps && 'figure',
      );
    made.set(column, attributes);
    return attributes;
  };
}

export function cellContent(text: string, { maxLines, wraps, align }: LaidColumn, detailAt?: number): string {
  if (!wraps && align === 'right' && text.endsWith(')'))
    return `${escapeMarkup(text.slice(0, -1))}<span class="hang">)</span>`;
  const content =
    detailAt === undefined
      ? escapeMarkup(text)
      : `${escapeMarkup(text.slice(0, detailAt))}<span class="muted">${escapeMarkup(text.slice(detailAt))}</span>`;
  return maxLines && wraps && content
    ? `<div class="cut" style="-webkit-line-clamp: ${maxLines}">${content}</div>`
    : content;
}
