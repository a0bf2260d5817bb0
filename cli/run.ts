import { relative } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { type Report, type RunResult, TallypressError } from '../index.js';
import { loadDefault } from '../src/load.js';
import { harmless, interruption, printWarning } from './terminal.js';

interface RunFlags {
  option?: [string, string][];
  mailer?: string;
}

const EXAMPLES = `
Mail goes through the report's mailer, or else the one in SMTP_URL.
The exit code is 1 if anything was not saved or not delivered.

Examples:
  tallypress run reports/call-in.ts --option start=2026-01-05
  tallypress run reports/call-in.ts --mailer outbox:out/mail`;

function optionFlag(text: string, earlier: [string, string][] = []): [string, string][] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

export function runCommand(program: Command): void {
  program
    .command('run')
    .summary('run a report: collect its data, save its files and mail them')
    .description('Run a report: collect its data, save its files and mail them.')
    .argument('<report>', 'a TypeScript or JavaScript file whose default export is a Report')
    .option('--option <name=value>', "set one of the report's options (repeats)", optionFlag)
    .option('--mailer <url>', 'send through this instead: smtp://… or outbox:FOLDER')
    .addHelpText('after', EXAMPLES)
    .action(runReport);
}

async function runReport(file: string, { option = [], mailer }: RunFlags): Promise<void> {
  const report = (await loadDefault(file)) as Report | undefined;
  if (typeof report?.run !== 'function') {
    throw new TallypressError(
      'INVALID_DEFINITION',
      `"${file}" exports no report. End it with: export default new Report({ … })`,
      { file },
    );
  }
  const result = await report.run({
    options: Object.fromEntries(option),
    mailer,
    signal: interruption.watch(),
    onWarning: printWarning,
  });
  process.stdout.write(harmless(describe(result)));
  if (result.ok) return;
  const missed = result.mails.flatMap(({ refused }) => refused.map(({ address }) => address));
  throw new TallypressError('MAIL_FAILED', `The files are saved, but the mail did not reach ${missed.join(', ')}.`);
}

function describe({ name, date, rowCount, files, mails }: RunResult): string {
  const near = (path: string) => (relative('', path).startsWith('..') ? path : relative('', path));
  const lines = [
    `${name}, ${date}${rowCount === undefined ? '' : `: ${rowCount} ${rowCount === 1 ? 'row' : 'rows'}`}`,
    ...files.map(({ path }) => `  saved    ${near(path)}`),
    ...mails.flatMap(({ status, accepted, file }) => {
      if (status === 'skipped') return '  no mail, since there are no rows';
      if (file) return `  outbox   ${near(file)} (for ${accepted.join(', ')})`;
      return accepted.length > 0 ? `  mailed   ${accepted.join(', ')}` : [];
    }),
  ];
  return `${lines.join('\n')}\n`;
}
