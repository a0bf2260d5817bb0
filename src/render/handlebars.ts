import type Handlebars from 'handlebars';
import { messageOf, TallypressError } from '../errors.js';
import { lazyPackage } from '../lazy.js';
import { asText } from '../values/convert.js';

const library = lazyPackage<typeof Handlebars>('handlebars');

interface FillOptions {
  /** What messages call the template, such as its file. */
  name: string;
  /** Escapes what `{{double braces}}` insert. By default, for HTML. */
  escape?: (text: string) => string;
  helpers?: Record<string, Handlebars.HelperDelegate>;
  partials?: Record<string, { source: string; name: string }>;
}

/**
 * Fills a Handlebars template strictly: a name that the data lacks is an error, and getters work.
 *
 * @example
 * fillHandlebars('Dear {{name}},', { name: 'Ada' }, { name: 'greeting' }); // 'Dear Ada,'
 */
export function fillHandlebars(source: string, data: object, options: FillOptions): string {
  const { name, escape: escapeText, helpers = {}, partials = {} } = options;
  const handlebars = library().create();
  handlebars.registerHelper(helpers);
  if (escapeText) escapeWith(handlebars, escapeText);
  for (const [key, partial] of Object.entries(partials))
    handlebars.registerPartial(key, compile(handlebars, partial.source, partial.name));
  return compile(handlebars, source, name)(data, { allowProtoPropertiesByDefault: true });
}

/** Each template reports its own faults, so that a line number is one of the file that is named. */
function compile(handlebars: typeof Handlebars, source: string, name: string): Handlebars.TemplateDelegate<unknown> {
  const fill = handlebars.compile<unknown>(source, { strict: true });
  return (data, options) => {
    try {
      return fill(data, options);
    } catch (cause) {
      if (cause instanceof TallypressError) throw cause;
      const text = messageOf(cause);
      const line =
        Number((cause as { lineNumber?: number }).lineNumber ?? /on line (\d+)/.exec(text)?.[1]) || undefined;
      const missing = /^"(.*)" not defined in/.exec(text)?.[1];
      const fault =
        missing === undefined
          ? text
          : `there is no value "${missing}". The names at the top are: ${Object.keys(data ?? {}).join(', ')}.`;
      throw new TallypressError('INVALID_TEMPLATE', `In ${name}${line ? `, line ${line}` : ''}: ${fault}`, {
        file: name,
        line,
        cause,
      });
    }
  };
}

interface CompiledSpec {
  main(container: { escapeExpression(value: unknown): string }, ...rest: unknown[]): string;
}

/** Handlebars has no option for its escaping. A compiled template calls the one on the container that it is handed. */
function escapeWith(handlebars: typeof Handlebars, escapeText: (text: string) => string): void {
  const { template } = handlebars;
  handlebars.template = (spec) => {
    const { main } = spec as CompiledSpec;
    (spec as CompiledSpec).main = (container, ...rest) => {
      container.escapeExpression = (value) => escapeText(asText(value ?? ''));
      return main(container, ...rest);
    };
    return template(spec);
  };
}
