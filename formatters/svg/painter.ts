import { chartToSvg, type FormatContext, type Painter } from '../../format.js';
import type { SvgSettings } from './index.js';
import { MARGIN, picturePainter } from './picture.js';

export function svgPainter(context: FormatContext<SvgSettings>): Painter {
  return picturePainter('An SVG', context, (chart) => {
    const { style, settings, warn } = context;
    context.write(`${chartToSvg(chart, style, { ...settings, margin: MARGIN, warn })}\n`);
  });
}
