import { readFileSync } from 'node:fs';
import { fillHandlebars } from '../src/render/handlebars.js';

const WIDTH = 80;

function stringLiteral(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (unseen) => `\\u{${unseen.codePointAt(0)?.toString(16)}}`);
  return `'${escaped}'`;
}

/** Written in any other way, `__proto__` would set the object's prototype. */
export function propertyName(name: string): string {
  if (name === '__proto__') return `['__proto__']`;
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
}

/** Plain data as TypeScript. */
export function literal(value: unknown, indent = ''): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const inner = `${indent}  `;
  const items = Array.isArray(value)
    ? value.map((item) => literal(item, inner))
    : Object.entries(value).map(([key, item]) => `${propertyName(key)}: ${literal(item, inner)}`);
  const [open, close, pad] = Array.isArray(value) ? ['[', ']', ''] : ['{', '}', items.length > 0 ? ' ' : ''];
  const line = `${open}${pad}${items.join(', ')}${pad}${close}`;
  if (indent.length + line.length <= WIDTH) return line;
  return `${open}\n${items.map((item) => `${inner}${item},\n`).join('')}${indent}${close}`;
}

export const TEMPLATES = new URL('../templates/project/', import.meta.url);

/** Fills a template of templates/project. Nothing is escaped, so data goes in through `{{literal value}}`. */
export function fill(name: string, values: object): string {
  const read = (file: string) => readFileSync(new URL(file, TEMPLATES), 'utf8');
  return fillHandlebars(read(name), values, {
    name,
    escape: (text) => text,
    helpers: { literal: (value, { hash }) => literal(value, ' '.repeat(hash.indent ?? 0)) },
    partials: { rows: { name: 'generate/rows.hbs', source: read('generate/rows.hbs') } },
  });
}
