import { groupingStyleShape } from '../layout/options.js';
import { colorShape } from '../layout/style/colors.js';
import { localeShape } from '../values/regional.js';
import { textOptionsKeys } from './formatter.js';
import { pageKeys } from './page-style.js';

/**
 * The checks of the core's own options, for a format whose settings or helpers take the same values.
 *
 * @example
 * const stamp = shape.object({ ...optionShapes.textKeys, border: optionShapes.color });
 */
export const optionShapes = {
  color: colorShape,
  locale: localeShape,
  groupingStyle: groupingStyleShape,
  /** A shape for each key of a template's `page` section. */
  pageKeys,
  /** A shape for each option of `f.text`. */
  textKeys: textOptionsKeys,
} as const;
