import { groupingStyleShape } from '../layout/options.js';
import { localeShape } from '../values/regional.js';
import { textOptionsKeys } from './formatter.js';
import { pageKeys } from './page-style.js';

/**
 * The checks of the core's own options, for a format whose settings or helpers take the same values.
 *
 * @example
 * const stamp = shape.object({ ...optionShapes.textKeys, border: shape.color });
 */
export const optionShapes = {
  locale: localeShape,
  groupingStyle: groupingStyleShape,
  /** A shape for each key of a template's `page` section. */
  pageKeys,
  /** A shape for each option of `f.text`. */
  textKeys: textOptionsKeys,
} as const;
