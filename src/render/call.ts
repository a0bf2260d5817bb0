import { assertShape, type Shape, shape } from '../shape.js';
import type { WarningHandler } from '../warnings.js';
import type { Document } from './document.js';
import type { Terminal } from './painter.js';
import { settingsKeys, type TemplateRef, type TemplateSettings, templateRefShape } from './template.js';

interface Progress {
  /** How many table rows have been drawn so far. */
  readonly rows: number;
}

/** What any render may be told. A template's keys are allowed too, and beat the template. */
export type CallSettings = TemplateSettings & {
  template?: TemplateRef | undefined;
  signal?: AbortSignal | undefined;
  /** By default, warnings go to `process.emitWarning`. */
  onWarning?: WarningHandler | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Where the output will be shown, such as `process.stdout`. If that is a terminal, text takes its width and colours. */
  terminal?: Terminal | undefined;
};

/**
 * A call of a controller. `options` and `data` are required if the controller requires them.
 *
 * @example
 * const call: Call<{ name: string }> = { options: { name: 'Ada' } };
 */
export type Call<Inputs = object, Given = unknown> = CallSettings &
  (Record<never, never> extends Inputs ? { options?: Inputs } : { options: Inputs }) &
  (undefined extends Given ? { data?: Given } : { data: Given });

export type CallArguments<Inputs, Given, Extra = unknown> =
  Record<never, never> extends Call<Inputs, Given>
    ? [call?: Call<Inputs, Given> & Extra]
    : [call: Call<Inputs, Given> & Extra];

declare const accepts: unique symbol;

/** A controller, seen only as something that can be called with these options and this data. */
export interface Renders<Inputs = never, Given = never> {
  readonly [accepts]?: (options: Inputs, data: Given) => void;
  readonly stages: readonly string[];
  /** @internal */
  drawInto(document: Document, call: Call, settled?: Settled): Promise<void>;
}

/** A call after its options are checked and `setup` has run. */
export interface Settled {
  readonly options: Readonly<Record<string, unknown>>;
  readonly data: unknown;
}

const callKeys = {
  template: templateRefShape,
  signal: shape.signal,
  onWarning: shape.function,
  onProgress: shape.function,
  terminal: shape.test('a stream such as process.stdout', (value) => typeof value === 'object' && value !== null),
};

/** The shapes of the keys of `CallSettings`. */
export function callSettingsKeys(): Record<string, Shape> {
  return { ...callKeys, ...settingsKeys() };
}

/** Checks a call's own keys, and gives those that belong to the template. */
export function checkCall(call: Call): TemplateSettings {
  const options = shape.test(
    'an object',
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  );
  assertShape(shape.object({ options, data: shape.anything, ...callSettingsKeys() }), call ?? null, 'call');
  const {
    options: _options,
    data: _data,
    template: _template,
    signal: _signal,
    onWarning: _warn,
    onProgress: _progress,
    terminal: _terminal,
    ...settings
  } = call;
  return settings;
}
