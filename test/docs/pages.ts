import { readdirSync, readFileSync } from 'node:fs';
import { root } from '../support/calls.ts';

export const read = (path) => readFileSync(root(path), 'utf8');

const FENCED = /^ *```(\w*)\n([\s\S]*?)^ *```$/gm;

/** A page's code blocks, each with the number of its first line, and its prose with those lines left empty. */
export function parsePage(path, text = read(path)) {
  const blocks = [...text.matchAll(FENCED)].map(({ 1: language, 2: code, index }) => ({
    page: path,
    line: text.slice(0, index).split('\n').length + 1,
    language,
    code,
  }));
  return { path, blocks, prose: text.replace(FENCED, (block) => block.replace(/.+/g, '')) };
}

export const pages = [
  'README.md',
  ...readdirSync(root('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
].map((path) => parsePage(path));
