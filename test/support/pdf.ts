import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { getDocument } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { PNG } from 'pngjs';
import { file } from './folder.ts';

export const openPdf = (bytes) => getDocument({ data: new Uint8Array(bytes), verbosity: 0 }).promise;

/** Reads a PDF with pdf.js. Each page has its pieces of text, placed from the top left, and those joined into lines. */
export async function readPdf(bytes) {
  const pdf = await openPdf(bytes);
  const pages = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number);
    const [, , width, height] = page.view;
    const items = (await page.getTextContent()).items
      .filter(({ str }) => str.trim() !== '')
      .map(({ str, transform, width }) => ({
        text: str,
        x: transform[4],
        y: height - transform[5],
        width,
        size: Math.hypot(transform[0], transform[1]),
      }));
    const rows = groupByLine(items);
    const lines = [...rows.values()].sort((a, b) => a[0].y - b[0].y).map(joinLine);
    pages.push({ width, height, items, lines, text: lines.join('\n') });
  }
  await pdf.destroy();
  return pages;
}

function groupByLine(items) {
  const rows = new Map();
  for (const item of items) rows.set(item.y.toFixed(1), [...(rows.get(item.y.toFixed(1)) ?? []), item]);
  return rows;
}

function joinLine(items) {
  const sorted = items.toSorted((a, b) => a.x - b.x);
  const touches = (item, at) => at === 0 || item.x - sorted[at - 1].x - sorted[at - 1].width < 0.8;
  return sorted.map((item, at) => (touches(item, at) ? item.text : ` ${item.text}`)).join('');
}

export const linesOf = async (bytes) => (await readPdf(bytes)).flatMap((page) => page.lines);

/** The pairs of texts on a page that print over each other. */
export function overlaps({ items }) {
  const sorted = items.toSorted((a, b) => a.y - b.y);
  return sorted.flatMap((a, at) => {
    const found = [];
    for (let next = at + 1; next < sorted.length && sorted[next].y - a.y < sorted[next].size * 0.9; next++) {
      const b = sorted[next];
      if (Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x) > 0.3) found.push([a.text, b.text]);
    }
    return found;
  });
}

/** The texts that cross a margin. */
export function outside({ items, width, height }, margin) {
  const crosses = ({ x, y, width: length, size }) =>
    x < margin - 0.1 ||
    x + length > width - margin + 0.1 ||
    y - size * 0.73 < margin ||
    y + size * 0.2 > height - margin + 0.1;
  return items.filter(crosses).map(({ text }) => text);
}

/** Runs a program on a PDF. `{}` stands for its path. */
export function inspect(bytes, program, ...args) {
  const path = file('inspected.pdf', bytes);
  return spawnSync(
    program,
    args.map((arg) => (arg === '{}' ? path : arg)),
    { encoding: 'utf8', maxBuffer: 2 ** 28 },
  );
}

/** A page as pixels, drawn by Poppler. */
export function picture(bytes, dpi = 72) {
  const path = file('pictured.pdf', bytes);
  spawnSync('pdftoppm', ['-r', String(dpi), '-png', '-singlefile', path, join(dirname(path), 'page')]);
  const png = PNG.sync.read(readFileSync(join(dirname(path), 'page.png')));
  const at = (x, y) => [...png.data.subarray((Math.round(y) * png.width + Math.round(x)) * 4).subarray(0, 3)];
  return { ...png, at };
}

export function noto(script) {
  const name = script === 'Emoji' ? 'noto-emoji' : `noto-sans-${script.toLowerCase()}`;
  const face = script === 'Emoji' ? 'NotoEmoji' : `NotoSans${script}`;
  return createRequire(import.meta.url).resolve(`@expo-google-fonts/${name}/400Regular/${face}_400Regular.ttf`);
}
