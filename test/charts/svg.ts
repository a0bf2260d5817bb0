import { createRequire } from 'node:module';
import { openSync } from 'fontkit';
import { SaxesParser } from 'saxes';
import { Chart, render } from 'tallypress';

const inter = (face) =>
  openSync(createRequire(import.meta.url).resolve(`@expo-google-fonts/inter/${face}/Inter_${face}.ttf`));
const [regular, bold] = [inter('400Regular'), inter('600SemiBold')];

/** Every element of an SVG, by a strict XML parser. */
export function parseSvg(svg) {
  const [all, open, parser] = [[], [], new SaxesParser()];
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name, ...attributes, text: '', parent: open.at(-1) };
    all.push(element);
    open.push(element);
  });
  parser.on('text', (text) => {
    if (open.length > 0) open.at(-1).text += text;
  });
  parser.on('closetag', () => open.pop());
  parser.write(svg).close();
  return all;
}

/** Renders a chart as SVG and reads it back. `figures` are the shapes that stand for one, by their tips. */
export async function drawn(data, options, call = {}) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const svg = await render(new Chart(data, options), 'svg', { svg: { background: null }, onWarning, ...call });
  const all = parseSvg(svg);
  const named = (name) => all.filter((element) => element.name === name);
  const tips = named('title').filter(({ parent }) => parent.name !== 'svg');
  const figures = Object.fromEntries(tips.map(({ text, parent }) => [text, parent]));
  return { svg, all, named, figures, warnings, texts: named('text').map(({ text }) => text) };
}

/** The corners of a text from its ascenders to its descenders, measured here with the font itself. */
export function cornersOf(text) {
  const font = text['font-weight'] ? bold : regular;
  const size = Number(text['font-size']);
  const units = font.glyphsForString(text.text).reduce((sum, glyph) => sum + glyph.advanceWidth, 0);
  const width = (units / font.unitsPerEm) * size;
  const left = -width * ({ middle: 0.5, end: 1 }[text['text-anchor']] ?? 0);
  const turn = (Number(/rotate\((\S+)/.exec(text.transform ?? '')?.[1] ?? 0) * Math.PI) / 180;
  return [
    [left, -0.8 * size],
    [left + width, -0.8 * size],
    [left + width, 0.2 * size],
    [left, 0.2 * size],
  ].map(([x, y]) => [
    Number(text.x) + x * Math.cos(turn) - y * Math.sin(turn),
    Number(text.y) + x * Math.sin(turn) + y * Math.cos(turn),
  ]);
}

/** Two rectangles at multiples of 45 degrees are apart if they are apart along one of four directions. */
export function overlap(a, b) {
  return [
    [1, 0],
    [0, 1],
    [1, 1],
    [1, -1],
  ].every(([dx, dy]) => {
    const [first, second] = [a, b].map((corners) => corners.map(([x, y]) => x * dx + y * dy));
    return Math.min(Math.max(...first) - Math.min(...second), Math.max(...second) - Math.min(...first)) > 0.1;
  });
}

/** Points that bound an element. */
export function pointsOf(element) {
  const { name, d } = element;
  const [x, y, width, height, cx, cy, r] = ['x', 'y', 'width', 'height', 'cx', 'cy', 'r'].map((key) => +element[key]);
  if (name === 'text') return cornersOf(element);
  if (name === 'rect') return [x, x + width].flatMap((across) => [y, y + height].map((down) => [across, down]));
  if (name === 'circle') return [-r, r].map((reach) => [cx + reach, cy + reach]);
  if (name !== 'path') return [];
  return d.match(/[MLA][^MLAZ]+/g).map((command) => command.slice(1).split(',').slice(-2).map(Number));
}
