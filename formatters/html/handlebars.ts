import { readFileSync } from 'node:fs';
import { fileError, fillHandlebars, shape } from '../../format.js';

/** A Handlebars template, or the file that holds one. */
export type HandlebarsSource = string | { file: string };

/** What Handlebars templates can call. What a helper returns is escaped. */
export interface HandlebarsExtras {
  partials: Readonly<Record<string, HandlebarsSource>>;
  helpers: Readonly<Record<string, (...args: never[]) => unknown>>;
}

export const sourceShape = shape.either(shape.text, shape.object({ file: shape.text }, ['file']));

export const extrasKeys = { partials: shape.record(sourceShape), helpers: shape.record(shape.function) };

export function readPage(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (cause) {
    throw fileError('read', file, cause);
  }
}

const opened = (template: HandlebarsSource, name: string) =>
  typeof template === 'string' ? { source: template, name } : { source: readPage(template.file), name: template.file };

/** Later `extras` beat earlier ones, name by name. */
export function fill(template: HandlebarsSource, data: object, ...extras: Partial<HandlebarsExtras>[]): string {
  const { source, name } = opened(template, 'the Handlebars template');
  const partials = extras.flatMap((each) => Object.entries(each.partials ?? {}));
  return fillHandlebars(source, data, {
    name,
    helpers: Object.assign({}, ...extras.map((each) => each.helpers)),
    partials: Object.fromEntries(partials.map(([key, partial]) => [key, opened(partial, `the partial "${key}"`)])),
  });
}
