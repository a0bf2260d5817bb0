import { once } from 'node:events';
import { statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { BORDER_NAMES, type BorderName } from '../formatters/text/settings.js';
import { TallypressError } from '../src/errors.js';
import { loadDefault } from '../src/load.js';
import { targetFormat, toFiles } from '../src/render/deliver.js';
import { findFormat } from '../src/render/format.js';
import { dataJob, type RenderOptions } from '../src/render/renderable.js';
import type { TemplateRef } from '../src/render/template.js';
import { shapeListing } from '../src/report/listing.js';
import { takeSnapshot } from '../src/report/snapshot.js';
import { streamTable } from '../src/sources/read.js';
import { repeated, wholeNumber } from './flag-parsers.js';
import { addQueryFlags, checkQueryFlags, openQuery, type QueryFlags } from './query.js';
import { addReadFlags, type ReadFlags, readOptions } from './read-flags.js';
import { interruption, printWarning } from './terminal.js';

interface RenderFlags extends ReadFlags, QueryFlags {
  output?: string[];
  format?: string;
  title?: string;
  groupBy?: string[];
  total?: string[];
  summarize?: boolean;
  select?: string[];
  sort?: string[];
  template?: string;
  landscape?: boolean;
  carryForward?: boolean;
  locale?: string;
  font?: string[];
  width?: number;
  border?: BorderName;
  color?: boolean;
}

const EXAMPLES = `
Examples:
  tallypress render sales.csv
  tallypress render sales.csv --group-by region --total amount -o sales.pdf -o sales.xlsx
  tallypress render sales.csv --group-by region --total amount:avg --summarize --sort amount:desc
  tallypress render --db sqlite:shop.db --sql "select * from orders" -o orders.xlsx
  cat sales.csv | tallypress render - --format json`;

export function renderCommand(program: Command): void {
  const command = program
    .command('render')
    .summary('turn a data file or a query into a report')
    .description('Turn a data file or a query into a report. With no -o, it is printed as text.')
    .argument('[file]', 'a CSV, TSV, XLSX, JSON, JSON Lines or Org file, or - for standard input')
    .optionsGroup('Output:')
    .option('-o, --output <file>', 'write this file, in the format of its extension (repeats)', repeated)
    .option('--format <name>', 'text, html, csv, pdf, xlsx or json')
    .optionsGroup('Content:')
    .option('--title <text>', 'the heading')
    .option('--select <a,b>', 'only these columns, in this order', (text: string) =>
      text.split(',').map((name) => name.trim()),
    )
    .option('--sort <col[:desc]>', 'sort by a column (repeats)', repeated)
    .option('--group-by <col>', 'group by a column (repeats)', repeated)
    .option(
      '--total <col[:aggregate]>',
      'total a column: sum (the default), count, avg, min, max, median… (repeats)',
      repeated,
    )
    .option('--summarize', 'one row for each group, with its totals')
    .optionsGroup('Look:')
    .option('--template <name|file>', 'default, compact, ledger, formal, or a .ts, .js or .json file of your own')
    .option('--landscape', 'turn the page')
    .option('--carry-forward', 'PDF: page subtotals, and totals carried from page to page')
    .option('--locale <tag>', 'how values are shown, such as de-DE; never how the file is read')
    .option('--font <file>', 'PDF: a font for characters that the main one lacks (repeats)', repeated)
    .option('--width <n>', "text: the longest line (default: the terminal's width)", wholeNumber(10))
    .addOption(new Option('--border <name>', 'text: the lines around and between cells').choices(BORDER_NAMES))
    .option('--color', 'text: colours and bold type, even in a pipe or a file')
    .option('--no-color', 'text: none, even on a terminal');
  addReadFlags(addQueryFlags(command)).addHelpText('after', EXAMPLES).action(renderFile);
}

async function renderFile(file: string | undefined, flags: RenderFlags, command: Command): Promise<void> {
  checkQueryFlags(file, flags, command);
  if ((file ?? flags.sql) === undefined && process.stdin.isTTY)
    command.error('error: name a file to render, or pipe one in');
  // A template file comes first, since it may define the format.
  const template = await templateOf(flags.template);
  const targets = (flags.output ?? [])
    .filter((output) => output !== '-')
    .map((output) => ({ file: output, format: targetFormat({ file: output, format: flags.format }).format }));
  const printed = targets.length < (flags.output?.length ?? 1) ? findFormat(flags.format ?? 'text') : undefined;
  if (printed?.binary && process.stdout.isTTY)
    command.error(`error: ${printed.name} cannot be shown in a terminal; name a file with -o`);
  const piped = file === undefined || file === '-';
  if (!piped) for (const target of targets) assertNotInput(target.file, file);

  const context = { warn: printWarning, signal: interruption.watch() };
  const query = flags.sql === undefined ? undefined : await openQuery(flags.sql, flags);
  try {
    const rows = query?.rows ?? streamTable(piped ? process.stdin : file, readOptions(flags));
    const { select, sort = [], groupBy = [], total = [], summarize = false } = flags;
    const { data: shaped, totals } = await shapeListing(
      rows,
      { select, sort, groupBy, totals: total, summarize },
      context,
    );
    // Each output reads the rows anew, and a query should run only once.
    const { data } = query && (flags.output?.length ?? 1) > 1 ? await takeSnapshot(shaped, context) : { data: shaped };
    const options: RenderOptions = {
      ...lookOf(flags),
      template,
      totals,
      signal: context.signal,
      onWarning: printWarning,
    };

    await toFiles(dataJob(data, options), targets);
    if (!printed) return;
    await dataJob(data, { ...options, terminal: process.stdout })(printed, async (chunk) => {
      if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
    });
  } finally {
    await query?.close();
  }
}

function lookOf({ title, locale, carryForward, landscape, font, width, border, color }: RenderFlags): RenderOptions {
  return {
    title,
    locale,
    carryForward,
    page: { layout: landscape ? 'landscape' : undefined },
    fonts: { fallback: font },
    text: { width, border, ansi: color },
  };
}

async function templateOf(text: string | undefined): Promise<TemplateRef | undefined> {
  return text !== undefined && /[\\/]|\.([cm]?[jt]s|json)$/.test(text)
    ? ({ ...((await loadDefault(text)) as object) } as TemplateRef)
    : text;
}

function assertNotInput(output: string, input: string): void {
  const [a, b] = [output, input].map((file) => {
    try {
      return statSync(file);
    } catch {
      return undefined;
    }
  });
  if (!a?.isFile() || a.ino !== b?.ino || a.dev !== b.dev) return;
  throw new TallypressError(
    'FILE_NOT_WRITABLE',
    `"${output}" is the file that is being read, and would be replaced. Write to another.`,
    { file: output },
  );
}
