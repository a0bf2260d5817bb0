import { once } from 'node:events';
import { type Command, InvalidArgumentError } from 'commander';
import { interruption } from './terminal.js';

const EXAMPLES = `
Examples:
  tallypress preview sales.csv
  tallypress preview sales.csv --template house.ts
  tallypress preview reports/open-orders.ts --port 8080
  tallypress preview`;

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}

export function previewCommand(program: Command): void {
  program
    .command('preview')
    .summary('show a report in the browser, and refresh it on each save')
    .description('Show a report in the browser, and refresh it on each save. Nothing is saved or mailed.')
    .argument('[file]', "a data file, a controller, a report or a report's name (default: the project's reports)")
    .option('--port <n>', 'the port on 127.0.0.1 (default: the first free one from 4720)', portNumber)
    .option('--template <name|file>', 'the template to start with: a name, or a .ts, .js or .json file of your own')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string | undefined, { port, template }: { port?: number; template?: string }) => {
      const { startPreview } = await import('../preview/server.js');
      const signal = interruption.watch();
      const preview = await startPreview({ file, template }, port);
      process.stdout.write(`Previewing at ${preview.url}\n`);
      process.stderr.write('Nothing is saved or mailed. Ctrl-C stops it.\n');
      if (!signal.aborted) await once(signal, 'abort');
      preview.close();
    });
}
