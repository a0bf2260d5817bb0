import type { Input } from '../input.js';
import { assertShape, shape } from '../shape.js';
import type { NoTypes } from '../table/row-types.js';
import type { FormatRef, HelpersOf } from './format.js';
import type { Formatter } from './formatter.js';
import type { StageHook } from './hooks.js';

declare const needs: unique symbol;

/**
 * Helpers and hooks to share. It fits any controller whose options and data give what it needs.
 *
 * @example
 * const signed: Mixin = defineMixin({ helpers: { signature: () => 'The treasurer' } });
 */
export interface Mixin<Helpers = object, Options = never, Data = never> {
  readonly [needs]?: (options: Options, data: Data) => void;
  readonly format?: FormatRef;
  readonly helpers?: Helpers;
  readonly hooks?: object;
}

export type AnyMixin = Mixin;

/** The helpers of all these mixins together. */
export type MixedHelpers<Mixins> = Mixins extends readonly [Mixin<infer Helpers>, ...infer Rest]
  ? Helpers & MixedHelpers<Rest>
  : unknown;

/** `f` with helpers put in. They shadow its own words. */
export type WithHelpers<F, Helpers> = keyof Helpers & keyof F extends never
  ? F & Helpers
  : Omit<F, keyof Helpers> & Helpers;

export const helpersShape = shape.test('an object', (value) => typeof value === 'object' && value !== null);

/**
 * Bundles helpers and stage hooks, to share across formatters and controllers.
 *
 * @example
 * const letterhead = defineMixin({
 *   options: input<{ company: string }>(),
 *   hooks: { letter: (f) => f.heading(f.options.company) },
 * });
 * Quote.formatter('*', {}, { mixins: [letterhead] });
 */
export function defineMixin<
  const Ref extends FormatRef = '*',
  Options = unknown,
  Data = unknown,
  Helpers = NoTypes,
>(definition: {
  /** The one format that it is for, whose helpers it can then use. */
  format?: Ref;
  /** The options and the data that it needs from a controller. */
  options?: Input<Options>;
  data?: Input<Data>;
  helpers?: Helpers & ThisType<WithHelpers<Formatter<Options, Data> & HelpersOf<Ref>, Helpers>>;
  hooks?: Record<string, StageHook<WithHelpers<Formatter<Options, Data> & HelpersOf<Ref>, NoInfer<Helpers>>>>;
}): Mixin<Helpers, Options, Data> {
  const keys = {
    format: shape.anything,
    options: shape.anything,
    data: shape.anything,
    helpers: helpersShape,
    hooks: shape.record(shape.function),
  };
  assertShape(shape.object(keys), definition ?? null, 'mixin', 'INVALID_DEFINITION');
  return Object.freeze({ ...definition });
}
