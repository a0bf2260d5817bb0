import type { Command } from 'commander';
import { wholeNumber } from './flag-parsers.js';
import { printWarning } from './terminal.js';

export function consoleCommand(program: Command): void {
  program
    .command('console')
    .summary("open Node's REPL with the API and the project loaded")
    .description("Open Node's REPL with the API, the project's databases and its reports. Tables print as tables.")
    .option('--rows <n>', 'how many rows of a table to print', wholeNumber(1), 20)
    .action(async ({ rows }: { rows: number }) => {
      const { openConsole } = await import('../scaffold/console/console.js');
      await openConsole(rows, printWarning);
    });
}
