import { quote } from '../../../choices.js';
import { TallypressError } from '../../../errors.js';
import type { WarningHandler } from '../../../warnings.js';
import type { LaidChart } from '../laid-chart.js';
import type { ChartSettings } from '../lay-chart.js';
import { drawCartesian } from './cartesian.js';
import { drawAxisTitles, drawLegend, drawTitle } from './frame.js';
import type { Box, ChartMark, MeasureText } from './marks.js';
import { drawPie } from './pie.js';
import { inset, Sketch } from './sketch.js';

interface ChartMedium {
  /** In points. */
  readonly width: number;
  readonly height: number;
  readonly measure: MeasureText;
  /** Told when labels have to be shortened or left out. */
  readonly warn: WarningHandler;
}

/** Any smaller, and its text would shrink to under 4 points. */
const LEAST = { width: 80, height: 44 };

/**
 * A chart as plain marks, for any format that can draw. No mark leaves the box, and no two texts overlap.
 *
 * @example
 * const { measure } = chartFonts(context.style.fonts);
 * const marks = chartMarks(chart, context.style, { width: 480, height: 270, measure, warn: context.warn });
 */
export function chartMarks(chart: LaidChart, style: ChartSettings, medium: ChartMedium): ChartMark[] {
  const { width, height, measure, warn } = medium;
  if (!(width >= LEAST.width && height >= LEAST.height)) {
    const message =
      `A chart needs ${LEAST.width} by ${LEAST.height} pt, and has room for ${Math.floor(width)} by ${Math.floor(height)}. ` +
      'Give it a wider column or a larger page.';
    throw new TallypressError('LAYOUT_DOES_NOT_FIT', message);
  }
  const sketch = new Sketch(chart, { x: 0, y: 0, width, height }, style, measure);
  // Half of a hairline on the edge would be cut off.
  const area = drawTitle(sketch, inset(sketch.box, { right: 0.5 }));
  const drawn = chart.series.find(({ values }) =>
    values.some((value) => (chart.type === 'pie' ? value : value !== null)),
  );
  if (!drawn) drawEmpty(sketch, area);
  else if (chart.type === 'pie') drawPie(sketch, area, drawn);
  else drawCartesian(sketch, drawAxisTitles(sketch, drawLegend(sketch, area)));

  const [first] = sketch.shortened;
  if (first !== undefined) {
    const message =
      `The chart${chart.title ? ` ${quote(chart.title)}` : ''} has no room to show ${sketch.shortened.size} of its ` +
      `labels in full, such as ${quote(first)}. Give it more width or height, or fewer categories or series.`;
    warn({ code: 'CHART_LABELS_SHORTENED', message });
  }
  return sketch.marks;
}

function drawEmpty(sketch: Sketch, area: Box): void {
  const { chart, settings } = sketch;
  const box = inset(area, { top: 0.5, bottom: 0.5, left: 0.5 });
  if (chart.gridColor) sketch.add({ kind: 'rect', ...box, stroke: { color: chart.gridColor, width: 0.5 } });
  sketch.write({
    text: sketch.line(settings.labels.noData, box.width),
    x: box.x + box.width / 2,
    y: box.y + box.height / 2,
    anchor: 'middle',
    color: settings.text.mutedColor,
  });
}
