import type { Command } from 'commander';
import { harmless } from './terminal.js';

const NONE =
  'There are no reports here. Add one with "tallypress generate report NAME", or start a project with "tallypress init DIR".\n';

export function listCommand(program: Command): void {
  program
    .command('list')
    .summary("show the project's reports, their options and their schedules")
    .description("Show the project's reports, their options and their schedules.")
    .option('--json', 'print them as JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const { listProject, listingText } = await import('../scaffold/list.js');
      const { reports, failures } = await listProject();
      const digits = (_: string, value: unknown) => (typeof value === 'bigint' ? String(value) : value);
      process.stdout.write(
        json ? `${JSON.stringify(reports, digits, 2)}\n` : harmless(reports.map(listingText).join('\n')),
      );
      for (const { message } of failures) process.stderr.write(`error: ${harmless(message)}\n`);
      if (failures.length > 0) process.exitCode = 1;
      else if (reports.length === 0) process.stderr.write(NONE);
    });
}
