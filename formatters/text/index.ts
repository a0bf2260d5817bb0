import { defineFormat, shape } from '../../format.js';

export interface TextSettings {
  /** The longest line, in characters. With none, tables are as wide as they need, and prose wraps at 100. */
  width: number | null;
}

export const text = defineFormat('text', {
  extensions: ['txt', 'text'],
  settings: {
    defaults: { width: null } as TextSettings,
    shapes: { width: shape.either(shape.whole(10), shape.oneOf(null)) },
  },
  open: async (context) => (await import('./painter.js')).textPainter(context),
});
