import { choices } from '../choices.js';
import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import { type FormatRef, findFormat } from './format.js';
import type { Formatter } from './formatter.js';
import type { AnyMixin } from './mixin.js';

/** Draws one stage. `inherited` runs the hook that this one overrides, if there is one. */
export type StageHook<F> = (f: F, inherited: () => Promise<void>) => unknown;

export type Hooks<Stage extends string, F> = { [Name in Stage]?: StageHook<F> } & {
  /** Before the stages. */
  prepare?: StageHook<F>;
  /** Around the stages, which it runs by calling `stages`. */
  layout?: (f: F, stages: () => Promise<void>) => unknown;
  /** After the stages. */
  finalize?: StageHook<F>;
};

export const RESERVED_HOOKS = ['prepare', 'layout', 'finalize'];

type HookTable = Readonly<Record<string, StageHook<Formatter> | undefined>>;

/** Hooks and helpers that came in together. */
export interface HookLayer {
  /** A format's name, or `*`. */
  readonly format: string;
  readonly hooks: HookTable;
  readonly helpers: object;
}

/** Checks one call of `formatter`, and gives its layers: the mixins in order, then its own hooks. */
export function hookLayers(
  stages: readonly string[],
  formats: FormatRef | readonly FormatRef[],
  own: { hooks: object; helpers?: object | undefined },
  mixins: readonly AnyMixin[],
): HookLayer[] {
  const known = [...stages, ...RESERVED_HOOKS];
  const names = [formats].flat().map((format) => (format === '*' ? '*' : findFormat(format).name));
  return [...mixins, own].flatMap((source) => {
    const { hooks = {}, helpers = {}, format = '*' } = source as AnyMixin;
    assertShape(shape.record(shape.function), hooks, 'hooks', 'INVALID_DEFINITION');
    const stray = Object.keys(hooks).find((name) => !known.includes(name));
    if (stray !== undefined) {
      const message = `${source === own ? 'There is' : 'A mixin has'} a hook "${stray}", but no such stage. ${choices(stray, known, 'stages and hooks')}`;
      throw new TallypressError('UNKNOWN_STAGE', message, { stage: stray });
    }
    // A mixin made for one format joins only that format's formatter.
    const only = format === '*' ? undefined : findFormat(format).name;
    if (only && !names.includes(only) && !names.includes('*')) {
      throw new TallypressError(
        'INVALID_DEFINITION',
        `A mixin for ${only} cannot join a formatter for ${names.join(', ')}.`,
      );
    }
    return (only ? [only] : names).map((name) => ({ format: name, hooks: hooks as HookTable, helpers }));
  });
}
