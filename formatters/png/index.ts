import { defineFormat, shape } from '../../format.js';

export interface PngSettings {
  /** Pixels for each CSS pixel, of which there are 96 to the inch. */
  scale: number;
  /** `null` leaves the picture transparent. */
  background: string | null;
}

/** One chart, as a bitmap. It needs the package `@resvg/resvg-js`. */
export const png = defineFormat('png', {
  mediaType: 'image/png',
  binary: true,
  settings: {
    defaults: { scale: 2, background: '#ffffff' } as PngSettings,
    shapes: {
      scale: shape.test('a number from 0.25 to 8', (value) => typeof value === 'number' && value >= 0.25 && value <= 8),
      background: shape.either(shape.color, shape.oneOf(null)),
    },
  },
  open: async (context) => (await import('./painter.js')).pngPainter(context),
});
