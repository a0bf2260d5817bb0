import { type FormatContext, type LaidChart, type Painter, TallypressError } from '../../format.js';

/** In points. A picture has no page to give it room. */
export const MARGIN = 12;

/** The painter of a format that holds one chart. It skips all else, as CSV skips what is not a table. */
export function picturePainter(
  name: string,
  context: FormatContext,
  draw: (chart: LaidChart) => void | Promise<void>,
): Painter {
  let drawn = false;
  return {
    table: async () => {},
    chart(chart) {
      if (drawn) {
        const message = `${name} holds one chart, and this document has more. Save each by itself, or use PDF or HTML.`;
        throw new TallypressError('INVALID_DATA', message);
      }
      drawn = true;
      return draw({ ...chart, title: chart.title ?? context.title });
    },
    end() {
      if (drawn) return;
      const message = `${name} holds a chart, and this document has none. Render \`new Chart(data, options)\`, or call f.chart.`;
      throw new TallypressError('INVALID_DATA', message);
    },
  };
}
