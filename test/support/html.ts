import { parse } from 'parse5';

/** Every element with one of these tag names, in order. */
export function elements(node, ...names) {
  const found = [];
  const visit = (each) => {
    if (names.includes(each.tagName)) found.push(each);
    for (const child of each.childNodes ?? []) visit(child);
  };
  visit(typeof node === 'string' ? parse(node) : node);
  return found;
}

export const textOf = (node) => node.value ?? (node.childNodes ?? []).map(textOf).join('');

export const attributeOf = (node, name) => node.attrs.find((each) => each.name === name)?.value;

export const htmlRows = (html) => elements(html, 'tr').map((row) => elements(row, 'th', 'td').map(textOf));
