// What passes between the page, the server and the rendering process.
import { type Shape, shape } from '../src/shape.js';

/** What the command line asked for. Only it can name a file; the page never can. */
export interface Target {
  readonly file?: string | undefined;
  readonly template?: string | undefined;
}

type ByName = Readonly<Record<string, string>>;

/** The state of the side panel. What is left out is as the definition has it. */
export interface Choices {
  readonly report?: string;
  readonly options?: ByName;
  readonly template?: string;
  readonly key?: string;
  readonly title?: string;
  readonly reading?: ByName;
  readonly types?: ByName;
  readonly groupBy?: readonly string[];
  readonly totals?: ByName;
}

export interface Question {
  readonly tab: 'pdf' | 'html' | 'text' | 'csv' | 'xlsx' | 'mail';
  readonly choices: Choices;
  /** Asks for the file itself, with every row. */
  readonly download?: boolean;
}

const { text } = shape;
const byName = shape.record(text);

export const questionShape: Shape = shape.object(
  {
    tab: shape.oneOf('pdf', 'html', 'text', 'csv', 'xlsx', 'mail'),
    choices: shape.object({
      ...{ report: text, template: text, key: text, title: text, groupBy: shape.list(text) },
      ...{ options: byName, reading: byName, types: byName, totals: byName },
    }),
    download: shape.boolean,
  },
  ['tab', 'choices'],
);

export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  readonly excerpt?: readonly { readonly line: number; readonly text: string }[] | undefined;
}

export interface Field {
  readonly name: string;
  readonly type: string;
  readonly required: boolean;
  /** What holds until the form says otherwise. */
  readonly initial: string;
  readonly choices?: readonly string[] | undefined;
}

/** What the side panel offers. It is filled in step by step, so that a failure leaves what was known by then. */
export interface Panel {
  kind?: 'data' | 'controller' | 'report' | 'project';
  name?: string;
  file?: string | undefined;
  reports?: readonly { name: string; file: string | undefined; facts: readonly string[] }[];
  /** For a data file, until another is chosen. */
  title?: string;
  fields?: readonly Field[];
  templates?: readonly string[];
  burst?: { by: string; key: string | undefined; count: number; keys: readonly { name: string; rows: number }[] };
  columns?: readonly { name: string; type: string; aggregates: readonly string[] }[];
  types?: readonly string[];
}

export interface Rows {
  readonly shown: number;
  /** Undefined when the rest was not read. */
  readonly total: number | undefined;
  /** Whether the column types, too, come from only the start of the file. */
  readonly sampled?: boolean;
}

export interface Answer {
  panel: Panel;
  problems: Problem[];
  rows?: Rows | undefined;
  code?: string;
  /** What the tab shows. */
  output?: object;
  download?: { name: string; bytes: Uint8Array };
}

/** A file that the rendering process touched, and how it was just before. */
export interface Sighting {
  readonly path: string;
  /** `content` was read, `presence` was only looked for, and `own` was written by the process itself. */
  readonly interest: 'content' | 'presence' | 'own';
  readonly stamp: string;
}

export type Notice = { sighting: Sighting } | { answer: Answer } | { crash: Problem };

export const isScript = (file: string) => /\.[cm]?[jt]s$/.test(file);

/** Anything else names a report or a template. */
export const isPath = (text: string) => /[\\/]|\.([cm]?[jt]s|[ct]sv|txt|xlsx|jsonl?|ndjson|org)$/i.test(text);
