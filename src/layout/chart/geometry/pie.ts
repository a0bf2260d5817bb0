import { fillLabel } from '../../../labels.js';
import { displayFor } from '../../../values/display.js';
import type { ChartSeries } from '../laid-chart.js';
import { isDark } from '../palette.js';
import { d3Shape } from './d3.js';
import { drawSwatch, SWATCH } from './frame.js';
import type { Box } from './marks.js';
import { tipOf } from './plot.js';
import { inset, LABEL_HEIGHT, type Sketch } from './sketch.js';

interface Slice {
  readonly at: number;
  readonly name: string;
  readonly color: string;
  readonly value: number;
  readonly text: string;
  readonly share: string;
}

/** In ems. */
const [ROW_HEIGHT, COLUMN_GAP, KEY_GAP] = [1.7, 1.4, 2.5];

/** A pie with a key beside it, which holds the figures, so that thin slices need no labels of their own. */
export function drawPie(sketch: Sketch, area: Box, series: ChartSeries): void {
  const { chart, em, settings } = sketch;
  const total = series.values.reduce((sum: number, value) => sum + (value ?? 0), 0);
  const format = { style: 'percent', scale: 1, locale: series.format?.locale } as const;
  const percent = displayFor({ type: 'float' }, format, settings);
  const slices = series.values.map((value, at) => ({
    at,
    name: chart.x.texts[at] as string,
    color: chart.sliceColors[at] as string,
    value: value ?? 0,
    text: series.texts[at] as string,
    share: value === null ? '' : percent(value / total),
  }));
  const keyed = chart.legend !== 'none';
  const diameter = Math.min(area.height, area.width * (keyed ? 0.42 : 1));
  const key = keyed ? planKey(sketch, inset(area, { left: diameter + em * KEY_GAP }), slices) : undefined;
  const left = area.x + (area.width - diameter - (key ? em * KEY_GAP + key.width : 0)) / 2;
  const centre = { x: left + diameter / 2, y: area.y + area.height / 2 };
  const radius = diameter / 2 - 0.5;
  const pointAt = (angle: number, distance: number) => ({
    x: centre.x + distance * Math.sin(angle),
    y: centre.y - distance * Math.cos(angle),
  });
  const rimAt = (angle: number) => Object.values(pointAt(angle, radius)).map((length) => length.toFixed(2));
  const arcs = d3Shape()
    .pie<Slice>()
    .sort(null)
    .value(({ value }) => value / total)(slices.filter(({ value }) => value > 0));
  for (const { data, startAngle, endAngle } of arcs) {
    const [sweep, middle] = [endAngle - startAngle, (startAngle + endAngle) / 2];
    const look = { fill: data.color, ...tipOf(chart, series, data.at) };
    // Quarters, since the centre of an arc that is nearly a half or a whole cannot be found again from rounded ends.
    const steps = Math.ceil(sweep / (Math.PI / 2));
    const arcTo = (_: unknown, at: number) =>
      `A${radius.toFixed(2)},${radius.toFixed(2)},0,0,1,${rimAt(startAngle + (sweep * (at + 1)) / steps)}`;
    const rim = Array.from({ length: steps }, arcTo).join('');
    const path = `M${centre.x.toFixed(2)},${centre.y.toFixed(2)}L${rimAt(startAngle)}${rim}Z`;
    const stroke = { color: '#ffffff', width: Math.min(1, (sweep * radius) / 5) };
    sketch.add(
      arcs.length > 1 ? { kind: 'path', path, stroke, ...look } : { kind: 'circle', ...centre, radius, ...look },
    );

    const distance = arcs.length > 1 ? radius * 0.68 : 0;
    const room = Math.min(radius - distance, sweep < Math.PI ? distance * Math.sin(sweep / 2) : radius);
    if (chart.valueLabels === false || Math.hypot(sketch.width(data.share), em * LABEL_HEIGHT) / 2 > room) continue;
    const color = isDark(data.color) ? '#ffffff' : settings.text.color;
    sketch.tryWrite({ text: data.share, ...pointAt(middle, distance), anchor: 'middle', color });
  }
  key?.draw(left + diameter + em * KEY_GAP);
}

/** Lists the slices in their order. If there are too many, the smallest are left out. */
function planKey(sketch: Sketch, area: Box, slices: readonly Slice[]) {
  const { chart, em, lineHeight, settings } = sketch;
  const most = Math.floor(area.height / lineHeight);
  const largest = slices.toSorted((a, b) => b.value - a.value);
  const hidden = slices.length > most ? largest.splice(Math.max(0, most - 1)) : [];
  const listed = largest.sort((a, b) => a.at - b.at);
  const more = hidden.length > 0 ? fillLabel(settings.labels.andMore, { count: hidden.length }) : '';
  for (const { name } of hidden) sketch.shortened.add(name);

  const columns = (chart.valueLabels === false ? [] : (['text', 'share'] as const)).map((field) => ({
    field,
    width: sketch.widest(listed.map((slice) => slice[field])) + em * COLUMN_GAP,
  }));
  const names = sketch.widest([...listed.map(({ name }) => name), more]);
  const rest = () => columns.reduce((room, { width }) => room - width, area.width - em * SWATCH);
  while (columns.length > 0 && rest() < Math.min(names, area.width * 0.45)) columns.pop();
  const room = Math.min(names, rest());
  const rows = listed.length + (more ? 1 : 0);
  const mostLines = names > room ? Math.max(1, Math.min(2, Math.floor(area.height / rows / lineHeight))) : 1;
  const rowHeight = Math.min(em * ROW_HEIGHT + (mostLines - 1) * lineHeight, area.height / rows);
  const middleOf = (row: number) => area.y + area.height / 2 + (row - (rows - 1) / 2) * rowHeight;
  const { color, mutedColor } = settings.text;
  return {
    width: area.width - rest() + room,
    draw(left: number) {
      const start = left + em * SWATCH;
      for (const [row, slice] of listed.entries()) {
        const y = middleOf(row);
        drawSwatch(sketch, left, y, slice.color);
        const lines = sketch.lines(slice.name, room, mostLines);
        for (const [at, text] of lines.entries())
          sketch.write({ text, x: start, y: y + (at - (lines.length - 1) / 2) * lineHeight });
        let x = start + room;
        for (const { field, width } of columns) {
          x += width;
          sketch.write({ text: slice[field], x, y, anchor: 'end', color: field === 'share' ? mutedColor : color });
        }
      }
      if (more) sketch.write({ text: sketch.line(more, room), x: start, y: middleOf(rows - 1), color: mutedColor });
    },
  };
}
