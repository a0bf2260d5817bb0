import { type Command, InvalidArgumentError } from 'commander';
import { wholeNumber } from './flag-parsers.js';
import type { HistoryFlags } from './history-action.js';

const EXAMPLES = `
A run that has been pruned is forgotten: its id would mail everything again.

Examples:
  tallypress history
  tallypress history statements 2026-03
  tallypress history --prune 90d`;

function days(text: string): number {
  if (/^\d+d?$/.test(text)) return Number.parseInt(text, 10);
  throw new InvalidArgumentError('It must be a number of days, such as 90d.');
}

export function historyCommand(program: Command): void {
  program
    .command('history')
    .summary('show what runs have saved and mailed')
    .description('List the runs of all reports or of one, newest first, or show one run in detail.')
    .argument('[report]', "a report's name")
    .argument('[run-id]', 'the run to show')
    .option('--queue <url>', 'the runs that went through this queue, in place of those on disk')
    .option('--json', 'print JSON')
    .option('--limit <number>', 'list at most this many', wholeNumber(1), 20)
    .option('--prune <days>', 'forget the runs that are done and older than this, such as 90d', days)
    .option('--unfinished', 'with --prune: also those with something left or uncertain')
    .addHelpText('after', EXAMPLES)
    .action(async (report: string | undefined, id: string | undefined, flags: HistoryFlags, command: Command) => {
      if (flags.unfinished && flags.prune === undefined) command.error('error: --unfinished goes with --prune.');
      await (await import('./history-action.js')).showHistory(report, id, flags);
    });
}
