import { type Command, InvalidArgumentError, Option } from 'commander';
import { repeated } from './flag-parsers.js';
import type { RunFlags } from './run-action.js';

const EXAMPLES = `
Mail goes through the report's mailer, or else the default one.
The exit code is 1 if anything was not saved or not delivered.

Examples:
  tallypress run reports/call-in.ts --option start=2026-01-05
  tallypress run statements --dry-run
  tallypress run statements --run-id 2026-03
  tallypress run statements --resume`;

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
    .argument('<report>', "a report's name, or a TypeScript or JavaScript file whose default export is a Report")
    .option('--option <name=value>', "set one of the report's options (repeats)", optionFlag)
    .option('--run-id <id>', 'name the run; the same id again does only what is left')
    .option('--date <day>', 'run as of this day, such as 2026-03-01')
    .option('--resume', "finish the report's latest run, or that of --run-id")
    .option('--resend', 'resume, and send the uncertain messages again')
    .addOption(
      new Option('--resend-key <key>', 'the same, for one key (repeats)').argParser(repeated).conflicts('resend'),
    )
    .option('--dry-run', 'write the files and the mail to a folder of their own, and record nothing')
    .option('--mailer <name|url>', 'send through this instead: a name, smtp://… or outbox:FOLDER')
    .option('--queue <url>', 'have workers do the parts, through redis://…')
    .addOption(
      new Option('--log <style>', 'by default a bar on a terminal, else plain').choices([
        'bar',
        'plain',
        'json',
        'none',
      ]),
    )
    .addHelpText('after', EXAMPLES)
    .action(async (report: string, flags: RunFlags) => (await import('./run-action.js')).runReport(report, flags));
}
