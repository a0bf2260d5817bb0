import { defineFormat, shape } from '../../format.js';

export interface SvgSettings {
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
  open: async (context) => (await import('./painter.js')).svgPainter(context),
});
