// The public API: the core, joined with the built-in formats and templates.
import './built-ins.js';

declare module './src/render/format.js' {
  interface Formats {
    text: typeof import('./formatters/text/index.js').text;
    html: typeof import('./formatters/html/index.js').html;
    csv: typeof import('./formatters/csv/index.js').csv;
    tsv: typeof import('./formatters/csv/index.js').tsv;
    pdf: typeof import('./formatters/pdf/index.js').pdf;
    xlsx: typeof import('./formatters/xlsx/index.js').xlsx;
    json: typeof import('./formatters/json/index.js').json;
    markdown: typeof import('./formatters/markdown/index.js').markdown;
    org: typeof import('./formatters/org/index.js').org;
    latex: typeof import('./formatters/latex/index.js').latex;
    svg: typeof import('./formatters/svg/index.js').svg;
    png: typeof import('./formatters/png/index.js').png;
  }
}

export { type Config, defineConfig, loadProject } from './src/config.js';
export { Cube } from './src/cube/cube.js';
export type { CubeQuery } from './src/cube/query/types.js';
export type { CubeResult } from './src/cube/result/result.js';
export { type ErrorCode, TallypressError } from './src/errors.js';
export { input } from './src/input.js';
export { Chart } from './src/layout/chart/chart.js';
export type { ChartOptions } from './src/layout/chart/options.js';
export type { ColumnOptions, Footer, TableOptions } from './src/layout/options.js';
export type { RowStyle, StyleRule } from './src/layout/style/options.js';
export type { Limits } from './src/limits.js';
export {
  ChartController,
  GroupController,
  GroupingController,
  RowController,
  TableController,
} from './src/render/built-in-controllers.js';
export type { Call } from './src/render/call.js';
export { renderCells } from './src/render/cells.js';
export { Controller } from './src/render/controller.js';
export { defineFormat, type Formats } from './src/render/format.js';
export type { Formatter } from './src/render/formatter.js';
export { defineMixin, type Mixin } from './src/render/mixin.js';
export { type Renderable, type RenderOptions, render, response, save, stream } from './src/render/renderable.js';
export { startTable, type TableWriter } from './src/render/start-table.js';
export { defineTemplate, type Template } from './src/render/template.js';
export type { Labels } from './src/render/template-style.js';
export { findReport, listReports } from './src/report/registry.js';
export { Report } from './src/report/report.js';
export type { RunResult } from './src/report/result.js';
export { createHandler } from './src/report/serve/handler.js';
export type { RunEvent } from './src/report/settings.js';
export { modelTable } from './src/sources/models/model-table.js';
export type { ModelOptions } from './src/sources/models/options.js';
export type { ReadOptions } from './src/sources/options.js';
export { readTable, streamTable } from './src/sources/read.js';
export { connect } from './src/sources/sql/connect.js';
export type { Database, Queries, QueryOptions } from './src/sources/sql/database.js';
export { View } from './src/sources/view/view.js';
export { Feeder } from './src/table/feeder.js';
export type { Group, Grouping } from './src/table/grouping.js';
export { RowStream } from './src/table/row-stream.js';
export { Table } from './src/table/table.js';
export { type Aggregates, defineAggregate } from './src/values/aggregates/registry.js';
export type { AnyRow, Column, Value } from './src/values/column.js';
export type { Warning } from './src/warnings.js';
