import { fillLabel } from '../../../labels.js';
import type { Box } from './marks.js';
import { inset, type Sketch } from './sketch.js';

// Each part takes what it needs from one side of an area, and returns the rest.

export function drawTitle(sketch: Sketch, area: Box): Box {
  const { title } = sketch.chart;
  if (!title) return area;
  const font = { size: sketch.em * 1.35, bold: true };
  const height = font.size * 1.25;
  const lines = sketch.lines(title, area.width, Math.max(1, Math.floor((area.height * 0.2) / height)), font);
  for (const [at, text] of lines.entries()) sketch.write({ ...font, text, x: area.x, y: area.y + (at + 0.5) * height });
  return inset(area, { top: lines.length * height + sketch.em * 0.7 });
}

export function drawAxisTitles(sketch: Sketch, area: Box): Box {
  const { chart, em, lineHeight, settings } = sketch;
  const [left, bottom] = chart.horizontal ? [chart.x.title, chart.y.title] : [chart.y.title, chart.x.title];
  const rest = inset(area, { left: left ? em * 1.8 : 0, bottom: bottom ? em * 1.6 : 0 });
  const look = { anchor: 'middle', color: settings.text.mutedColor } as const;
  if (left) {
    const text = sketch.line(left, rest.height);
    sketch.write({ ...look, text, x: area.x + lineHeight / 2, y: rest.y + rest.height / 2, angle: -90 });
  }
  if (bottom) {
    const text = sketch.line(bottom, rest.width);
    sketch.write({ ...look, text, x: rest.x + rest.width / 2, y: area.y + area.height - lineHeight / 2 });
  }
  return rest;
}

/** In ems: a swatch with the space after it, and the space between two entries. */
export const SWATCH = 1.3;
const BETWEEN = 1.4;

export function drawSwatch(sketch: Sketch, x: number, y: number, fill: string): void {
  const { em, chart } = sketch;
  const height = em * (chart.type === 'line' ? 0.3 : 0.85);
  if (chart.type === 'scatter') sketch.add({ kind: 'circle', x: x + em * 0.45, y, radius: em * 0.38, fill });
  else sketch.add({ kind: 'rect', x, y: y - height / 2, width: em * 0.85, height, fill });
}

export function drawLegend(sketch: Sketch, area: Box): Box {
  const { chart, em, settings } = sketch;
  if (chart.legend === 'none') return area;
  const rowHeight = em * 1.5;
  const mostRows = Math.max(1, Math.floor((area.height * 0.3) / rowHeight));
  const more = (count: number) => fillLabel(settings.labels.andMore, { count });
  const flow = (room: number) => {
    let [x, row] = [0, 0];
    return chart.series.map(({ name, color }) => {
      const width = em * SWATCH + Math.min(sketch.width(name), room);
      if (x > 0 && x + width > area.width) [x, row] = [0, row + 1];
      const entry = { name, color, room, x, row, end: x + width + em * BETWEEN };
      x = entry.end;
      return entry;
    });
  };
  // Long names are shortened before any series is left out.
  const tries = [1, 1 / 2, 1 / 3].map((share) =>
    flow((area.width + em * BETWEEN) * share - em * (SWATCH + BETWEEN + 0.01)),
  );
  const all = tries.find((each) => each.every(({ row }) => row < mostRows)) ?? tries[2] ?? [];
  const reserve = all.some(({ row }) => row >= mostRows) ? sketch.width(more(all.length)) : undefined;
  const entries = all.filter(
    ({ row, end }) => reserve === undefined || row < mostRows - 1 || (row < mostRows && end + reserve <= area.width),
  );
  const rows = Math.min(mostRows, (all.at(-1)?.row ?? 0) + 1);
  const top = chart.legend === 'top' ? area.y : area.y + area.height - rows * rowHeight;
  const middleOf = (row: number) => top + (row + 0.5) * rowHeight;
  for (const { name, color, room, x, row } of entries) {
    drawSwatch(sketch, area.x + x, middleOf(row), color);
    sketch.write({ text: sketch.line(name, room), x: area.x + x + em * SWATCH, y: middleOf(row) });
  }
  if (entries.length < all.length) {
    const x = area.x + (entries.findLast(({ row }) => row === rows - 1)?.end ?? 0);
    sketch.write({
      text: more(all.length - entries.length),
      x,
      y: middleOf(rows - 1),
      color: settings.text.mutedColor,
    });
    for (const { name } of all.slice(entries.length)) sketch.shortened.add(name);
  }
  return inset(area, { [chart.legend]: rows * rowHeight + em * 0.5 });
}
