import type { Chart } from '../layout/chart/chart.js';
import type { ChartOptions } from '../layout/chart/options.js';
import { layTable } from '../layout/lay-table.js';
import { alignShape, type TableOptions } from '../layout/options.js';
import { type Limits, limitsShape } from '../limits.js';
import { assertShape, checkShape, type Shape, shape } from '../shape.js';
import type { Tabular } from '../table/tabular.js';
import { asText } from '../values/convert.js';
import type { Call, CallArguments, Renders } from './call.js';
import { drawChart } from './chart-verb.js';
import type { Document } from './document.js';
import { type DisplayOptions, displayOptionsShape, type FieldsInput, layField, layFields } from './fields.js';
import { type ImageSource, loadImage } from './image.js';
import { isSafeLink } from './markdown.js';
import type { FieldsOptions, HeadingOptions, ImageOptions, TextOptions } from './painter.js';
import type { Style } from './template-style.js';
import type { Turns } from './turns.js';

export interface NestedSettings {
  /** Make it a document of its own within the file: it starts on a new page or sheet, and numbers its own pages. */
  separate?: boolean;
}

/**
 * The `f` that hooks draw with. It speaks the same words in every format.
 *
 * @example
 * const signOff = (f: Formatter) => f.text('With thanks', { italic: true });
 */
export interface Formatter<Options = object, Data = unknown> {
  readonly options: Options;
  /** What `setup` returned, or else the call's `data`. */
  readonly data: Data;
  /** The name of the format that is being written. */
  readonly format: string;
  /** The resolved template. */
  readonly template: Style;
  heading(text: string, options?: HeadingOptions): void;
  /** A paragraph of plain text. Nothing in it is markup. */
  text(text: string, options?: TextOptions): void;
  markdown(source: string): void;
  /** Labels with their values. */
  fields(fields: FieldsInput, options?: FieldsOptions): void;
  table<Row extends object>(data: Tabular<Row>, options?: NoInfer<TableOptions<Row>>): Promise<void>;
  /**
   * A format that cannot draw shows the figures as a table. CSV and JSON skip it.
   *
   * @example
   * await f.chart(sales, { type: 'bar', x: 'region', y: 'amount', horizontal: true });
   */
  chart<Row extends object>(data: Tabular<Row> | Chart<Row>, options?: NoInfer<ChartOptions<Row>>): Promise<void>;
  image(source: ImageSource, options?: ImageOptions & { limits?: Limits }): void;
  rule(): void;
  pageBreak(): void;
  /** Draws another controller into this document. */
  render<Inputs, Given>(
    controller: Renders<Inputs, Given>,
    ...call: CallArguments<NoInfer<Inputs>, NoInfer<Given>, NestedSettings>
  ): Promise<void>;
  /** A value as a table would show it, in the template's locale. */
  display(value: unknown, options?: DisplayOptions): string;
}

export const textOptionsKeys: Record<keyof TextOptions, Shape> = {
  bold: shape.boolean,
  italic: shape.boolean,
  muted: shape.boolean,
  tight: shape.boolean,
  color: shape.color,
  fontSize: shape.positive,
  align: alignShape,
  link: shape.test('an http:, https:, mailto: or tel: address', (link) => typeof link === 'string' && isSafeLink(link)),
};

const OPTIONS = {
  heading: shape.object({ level: shape.oneOf(1, 2, 3), subtitle: shape.text, color: shape.color, align: alignShape }),
  text: shape.object(textOptionsKeys),
  fields: shape.object({ align: shape.oneOf('left', 'right') }),
  image: shape.object({
    width: shape.positive,
    height: shape.positive,
    align: alignShape,
    alt: shape.text,
    limits: limitsShape,
  }),
  display: displayOptionsShape,
};

function checked<T extends object>(verb: keyof typeof OPTIONS, options: T | undefined): Partial<T> {
  const given = checkShape(OPTIONS[verb], options, `options for f.${verb}`);
  return Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
}

type Verbs = Omit<Formatter, 'options' | 'data' | 'format' | 'template' | 'display'>;

function verbs(document: Document): Verbs {
  const { painter } = document;
  return {
    heading(text, options) {
      const heading = { level: 1 as const, ...checked('heading', options), text: asText(text ?? '') };
      if (heading.level === 1) document.suggestTitle(heading.text);
      painter.heading?.(heading);
    },
    text(text, options) {
      const style = checked('text', options);
      painter.text?.(asText(text ?? ''), style);
    },
    markdown: (source) => painter.markdown?.(asText(source ?? '')),
    fields(fields, options) {
      const [laid, style] = [layFields(fields, document.style, document.warn), checked('fields', options)];
      if (laid.length > 0) painter.fields?.(laid, style);
    },
    table: (data, options = {}) =>
      layTable(data, options as TableOptions, document.layoutContext(), (table) => painter.table(table)),
    chart: (data, options) => drawChart(document, data as Tabular, options as ChartOptions),
    image(source, options) {
      const { limits, ...style } = checked('image', options);
      painter.image?.(loadImage(source, limits), style);
    },
    rule: () => painter.rule?.(),
    pageBreak: () => painter.pageBreak?.(),
    async render(controller, ...[call = {}]) {
      const isController = shape.test(
        'a controller',
        (value) => typeof (value as Renders | null)?.drawInto === 'function',
      );
      assertShape(isController, controller ?? null, 'first argument of f.render');
      await controller.drawInto(document, call as Call & NestedSettings);
    },
  };
}

/**
 * Builds `f`: the shared words, then the format's helpers, then the user's, each shadowing the ones before.
 * Nothing in the library calls through it, so shadowing a word changes no other.
 */
export function createFormatter(
  document: Document,
  turns: Turns,
  state: { options: object; data: unknown },
  helpers: readonly object[],
): Formatter {
  const { style, warn } = document;
  const f = {
    ...state,
    format: document.format.name,
    template: style,
    display: (value: unknown, options?: DisplayOptions) =>
      layField({ ...checked('display', options), label: 'value', value }, style, warn).text,
  };
  for (const source of [verbs(document), document.painter.helpers ?? {}]) {
    for (const [name, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(source))) {
      const property = get
        ? { get: turns.guard(name, () => get.call(source)) }
        : { value: typeof value === 'function' ? turns.guard(name, value.bind(source)) : value };
      Object.defineProperty(f, name, { ...property, configurable: true });
    }
  }
  for (const source of helpers) Object.defineProperties(f, Object.getOwnPropertyDescriptors(source));
  return f as Formatter;
}
