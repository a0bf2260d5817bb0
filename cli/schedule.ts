import type { Command } from 'commander';
import type { ScheduleFlags } from './schedule-action.js';
import { logOption } from './service-flags.js';

const EXAMPLES = `
It runs until SIGTERM or Ctrl-C. A run that is cut off is finished at the next start.

Examples:
  tallypress schedule
  tallypress schedule statements --queue redis://localhost:6379`;

export function scheduleCommand(program: Command): void {
  program
    .command('schedule')
    .summary('run reports on their schedules')
    .description('Run each report once at every tick of its schedule.')
    .argument('[reports...]', "names or files; by default, all of the project's reports that have a schedule")
    .option('--queue <url>', 'have workers do the parts, through redis://…')
    .addOption(logOption())
    .addHelpText('after', EXAMPLES)
    .action(async (names: string[], flags: ScheduleFlags) =>
      (await import('./schedule-action.js')).schedule(names, flags),
    );
}
