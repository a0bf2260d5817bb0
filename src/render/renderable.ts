import type { Readable } from 'node:stream';
import { quote } from '../choices.js';
import { failureOf, TallypressError } from '../errors.js';
import { Chart } from '../layout/chart/chart.js';
import { assertShape, type Shape, shape } from '../shape.js';
import { Group } from '../table/grouping.js';
import { groupedBy, isTabular, type Tabular } from '../table/tabular.js';
import type { AnyRow } from '../values/column.js';
import {
  ChartController,
  GroupController,
  GroupingController,
  RowController,
  TableController,
  type TableDocumentOptions,
  tableDocumentKeys,
} from './built-in-controllers.js';
import { type Call, type CallSettings, callSettingsKeys, type Renders } from './call.js';
import { controllerJob } from './controller.js';
import {
  type Job,
  type ResponseSettings,
  type SaveSettings,
  toContent,
  toFiles,
  toResponse,
  toStream,
} from './deliver.js';
import type { Content, FormatRef } from './format.js';

/**
 * An object of your own that knows how to be rendered.
 *
 * @example
 * const club: Renderable = { renderableData: () => Table.from([{ member: 'Ada', fee: 40 }]) };
 */
export interface Renderable {
  /** The data for the format of that name: anything tabular, or what `rendersWith` takes. */
  renderableData(format: string): unknown;
  /** By default, the built-in controller that suits the data. */
  readonly rendersWith?: Renders;
}

/**
 * A table's options and a call's settings side by side. `options` goes to the controller of a `rendersWith`.
 *
 * @example
 * const options: RenderOptions = { title: 'Fees', totals: { fee: 'sum' }, locale: 'en-GB' };
 */
export type RenderOptions<Row = AnyRow> = TableDocumentOptions<Row> & CallSettings & { options?: object };

type Subject<Row extends object> = Tabular<Row> | Renderable | Row;

/** The row type of whatever is rendered. */
type RowOf<Data> = Data extends Renderable | Chart ? AnyRow : Data extends Tabular<infer Row> ? Row : Data;

export function renderOptionsShape(): Shape {
  return shape.object({ ...tableDocumentKeys, ...callSettingsKeys(), options: shape.record(shape.anything) });
}

/** Picks the controller for some data, and sorts the flat options into its options and the call's settings. */
export function dataJob(subject: unknown, given: RenderOptions = {}): Job {
  return async (format, send, signal) => {
    assertShape(renderOptionsShape(), given, 'options');
    const own = isRenderable(subject) ? subject : undefined;
    const data = own ? await renderableData(own, format.name) : subject;
    const controller = own?.rendersWith ?? builtInFor(data);
    const isSetting = ([key]: [string, unknown]) => !(key in tableDocumentKeys) || key === 'grouping';
    const { options, ...flat } = given;
    const entries = Object.entries(flat).filter(([, value]) => value !== undefined);
    const call = {
      ...Object.fromEntries(entries.filter(isSetting)),
      options: { ...Object.fromEntries(entries.filter((entry) => !isSetting(entry))), ...options },
      data,
    };
    await controllerJob(controller, call as Call)(format, send, signal);
  };
}

function isRenderable(subject: unknown): subject is Renderable {
  return typeof (subject as Partial<Renderable> | null | undefined)?.renderableData === 'function';
}

async function renderableData(subject: Renderable, format: string): Promise<unknown> {
  try {
    return await subject.renderableData(format);
  } catch (thrown) {
    throw failureOf('renderableData', thrown);
  }
}

function builtInFor(data: unknown): Renders {
  if (data instanceof Chart) return ChartController;
  if (data instanceof Group) return GroupController;
  if (isTabular(data)) return groupedBy(data).length > 0 ? GroupingController : TableController;
  if (typeof data === 'object' && data !== null && !(data instanceof Promise) && !ArrayBuffer.isView(data))
    return RowController;
  const message = `Cannot render ${quote(data)}. Give a Table, a Grouping, a RowStream, objects, a Chart, or something with renderableData().`;
  throw new TallypressError('INVALID_DATA', message);
}

/**
 * Renders data whole: a string, or a Buffer for a binary format.
 *
 * @example
 * const text = await render(sales.groupBy('region'), 'text', { title: 'Sales', totals: { amount: 'sum' } });
 */
export function render<Data extends Subject<object>, const Ref extends FormatRef>(
  data: Data,
  format: Ref,
  options?: RenderOptions<RowOf<Data>>,
): Promise<Content<Ref>> {
  return toContent(dataJob(data, options as RenderOptions), format) as Promise<Content<Ref>>;
}

/**
 * Writes data to a file, in the format of its extension. The file appears whole or not at all.
 *
 * @example
 * await save(streamTable('huge.csv'), 'out/huge.xlsx');
 */
export function save<Data extends Subject<object>>(
  data: Data,
  file: string | URL,
  options?: RenderOptions<RowOf<Data>> & SaveSettings,
): Promise<void> {
  const { format, ...rest } = options ?? {};
  return toFiles(dataJob(data, rest as RenderOptions), [{ file, format }]);
}

/**
 * A Node stream that is rendered as it is read.
 *
 * @example
 * stream(sales, 'csv').pipe(process.stdout);
 */
export function stream<Data extends Subject<object>>(
  data: Data,
  format: FormatRef,
  options?: RenderOptions<RowOf<Data>>,
): Readable {
  return toStream(dataJob(data, options as RenderOptions), format);
}

/**
 * A web `Response` that streams the data. It rejects if the render fails within its first 64 KB.
 *
 * @example
 * const GET = () => response(sales, 'xlsx', { filename: 'sales.xlsx', download: true });
 */
export function response<Data extends Subject<object>>(
  data: Data,
  format: FormatRef,
  options?: RenderOptions<RowOf<Data>> & ResponseSettings,
): Promise<Response> {
  const { filename, download, ...rest } = options ?? {};
  return toResponse(dataJob(data, rest as RenderOptions), format, { filename, download });
}
