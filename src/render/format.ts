import { extname } from 'node:path';
import { choices } from '../choices.js';
import { TallypressError } from '../errors.js';
import { tableOptionsKeys } from '../layout/options.js';
import type { PlainTable } from '../layout/plan.js';
import { assertShape, type Shape, shape } from '../shape.js';
import type { FormatContext, Painter } from './painter.js';
import { BASELINE } from './template-style.js';

interface FormatDefinition<Helpers = object, Settings = object, Binary extends boolean = boolean> {
  /** Without the dot. By default, the format's name. */
  readonly extensions?: readonly string[];
  readonly mediaType?: string;
  /** Whether `render` gives a Buffer rather than a string. */
  readonly binary?: Binary;
  /** The format's section in templates. */
  readonly settings?: { readonly defaults: Settings; readonly shapes: { readonly [Key in keyof Settings]-?: Shape } };
  /** Marks a format for programs: its tables keep every column under its name, grouped and totalled as this says. */
  plain?(settings: Settings): PlainTable;
  /** Starts a document. Load heavy libraries here, with `import()`. */
  open(context: FormatContext<Settings>): Painter<Helpers> | Promise<Painter<Helpers>>;
}

/**
 * A format as `defineFormat` returns it, with its defaults filled in.
 *
 * @example
 * const fileName = (format: Format) => `sales.${format.extensions[0]}`;
 */
export interface Format<Helpers = object, Settings = object, Binary extends boolean = boolean>
  extends FormatDefinition<Helpers, Settings, Binary> {
  readonly name: string;
  readonly extensions: readonly string[];
  readonly mediaType: string;
}

/**
 * The formats by name. Augment it to type your own.
 *
 * @example
 * const xml = defineFormat('xml', { open: () => ({ async table() {} }) });
 * declare module 'tallypress' { interface Formats { xml: typeof xml } }
 */
// biome-ignore lint/suspicious/noEmptyInterface: each format adds itself
export interface Formats {}

/** A format's name, or the value that `defineFormat` returned. */
export type FormatRef = keyof Formats | (string & {}) | Format;

type Resolved<Ref> = Ref extends keyof Formats ? Formats[Ref] : Ref;

export type HelpersOf<Ref> =
  Resolved<Ref> extends { open(context: never): Painter<infer Helpers> | Promise<Painter<infer Helpers>> }
    ? Helpers
    : object;

export type SettingsOf<F> = F extends { settings?: { defaults: infer Settings } } ? Settings : object;

/** What `render` gives: a Buffer for a binary format, and otherwise a string. */
export type Content<Ref> =
  Resolved<Ref> extends Format<infer _Helpers, infer _Settings, infer Binary>
    ? Binary extends true
      ? Buffer
      : string
    : string | Buffer;

const registry = new Map<string, Format>();

const definitionShape = shape.object(
  {
    extensions: shape.list(shape.text),
    mediaType: shape.text,
    binary: shape.boolean,
    settings: shape.object({ defaults: shape.record(shape.anything), shapes: shape.record(shape.anything) }, [
      'defaults',
      'shapes',
    ]),
    plain: shape.function,
    open: shape.function,
  },
  ['open'],
);

// A format's section stands beside these in templates and calls.
const RESERVED = new Set([
  ...Object.keys(BASELINE).filter((key) => key !== 'text'),
  ...Object.keys(tableOptionsKeys).filter((key) => key === key.toLowerCase()),
  ...['base', 'data', 'options', 'template', 'signal', 'terminal', 'subtitle', 'constructor'],
  ...['format', 'filename', 'download', 'separate', 'live', 'types'],
]);
export const formatNameShape = shape.test(
  `a word in lower case, other than ${[...RESERVED].join(', ')}`,
  (name) => typeof name === 'string' && /^[a-z][a-z\d-]*$/.test(name) && !RESERVED.has(name),
);

/**
 * Adds an output format. It then works by name, by extension, in reports and on the command line.
 *
 * @example
 * defineFormat('lines', {
 *   open: ({ write }) => ({
 *     async table({ bands }) {
 *       for await (const band of bands) if (band.kind === 'rows') for (const row of band.texts) write(`${row.join(' ')}\n`);
 *     },
 *   }),
 * });
 */
export function defineFormat<Helpers = object, Settings = object, const Binary extends boolean = false>(
  name: string,
  definition: FormatDefinition<Helpers, Settings, Binary>,
): Format<Helpers, Settings, Binary> {
  assertShape(formatNameShape, name ?? null, 'format name', 'INVALID_DEFINITION');
  assertShape(definitionShape, definition ?? null, `format "${name}"`, 'INVALID_DEFINITION');
  const format = {
    ...definition,
    name,
    extensions: (definition.extensions ?? [name]).map((extension) => extension.replace(/^\./, '').toLowerCase()),
    mediaType: definition.mediaType ?? (definition.binary ? 'application/octet-stream' : 'text/plain; charset=utf-8'),
  };
  registry.delete(name);
  registry.set(name, format as Format);
  return format;
}

export function allFormats(): Format[] {
  return [...registry.values()];
}

export function findFormat(ref: FormatRef): Format {
  const found = typeof ref === 'object' && typeof ref?.open === 'function' ? ref : registry.get(ref as string);
  if (found) return found;
  const message = `There is no format "${String(ref)}". ${choices(String(ref), registry.keys(), 'formats')}`;
  throw new TallypressError('UNKNOWN_FORMAT', message);
}

/** The format that a file's extension stands for. */
export function formatOfFile(file: string): Format {
  const extension = extname(file).slice(1).toLowerCase();
  const found = allFormats().findLast((format) => format.extensions.includes(extension));
  if (found) return found;
  const known = choices(
    extension,
    allFormats().flatMap((format) => format.extensions),
    'extensions',
  );
  throw new TallypressError('UNKNOWN_FORMAT', `The extension of "${file}" names no format. ${known}`, { file });
}
