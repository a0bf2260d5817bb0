import { chartToSvg, defineFormat, shape } from '../../format.js';
import { MARGIN, picturePainter } from './picture.js';

interface SvgSettings {
  /** `null` leaves the picture transparent. */
  background: string | null;
}

/** One chart, as a file of its own. */
export const svg = defineFormat('svg', {
  mediaType: 'image/svg+xml; charset=utf-8',
  settings: {
    defaults: { background: '#ffffff' } as SvgSettings,
    shapes: { background: shape.either(shape.color, shape.oneOf(null)) },
  },
  open: (context) =>
    picturePainter('An SVG', context, (chart) => {
      const { style, settings, warn } = context;
      context.write(`${chartToSvg(chart, style, { ...settings, margin: MARGIN, warn })}\n`);
    }),
});
