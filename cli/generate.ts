import { relative } from 'node:path';
import { Argument, type Command } from 'commander';
import type { Kind } from '../scaffold/generate.js';
import { addReadFlags, type ReadFlags, readOptions } from './read-flags.js';
import { harmless, interruption, printWarning } from './terminal.js';

const EXAMPLES = `
Examples:
  tallypress generate report open-orders --from mock.xlsx
  tallypress generate template letterhead`;

const USES: Record<Kind, (name: string) => string> = {
  report: (name) => `Run it with: npx tallypress run ${name}`,
  controller: () => "Import it, and call its render or save, or make it a report's `controller`.",
  formatter: () => 'Import it, and call its render or save with a table as `data`.',
  template: (name) => `Use it as template: '${name}', or --template ${name}`,
  format: (name) => `Use it by saving a .${name} file, or with --format ${name}`,
};

export function generateCommand(program: Command): void {
  const command = program
    .command('generate')
    .summary('add a report, controller, formatter, template or format')
    .description(
      'Add a report, a controller, a formatter (hooks that draw stages), a template or a format (a new kind of output) to the project, with a test. No file is replaced.',
    )
    .addArgument(new Argument('<kind>', 'what to add').choices(Object.keys(USES)))
    .argument('<name>', 'such as open-orders')
    .option('--from <file>', 'a mock data file, which gives the row type and a first layout');
  addReadFlags(command).addHelpText('after', EXAMPLES).action(generateFiles);
}

async function generateFiles(
  kind: Kind,
  given: string,
  { from, ...flags }: ReadFlags & { from?: string },
  command: Command,
) {
  if (from === undefined && Object.keys(flags).length > 0) command.error('error: the flags for reading need --from');
  const { generate } = await import('../scaffold/generate.js');
  interruption.watch();
  const { name, files, note } = await generate(kind, given, from, { ...readOptions(flags), onWarning: printWarning });
  const lines = [...files.map((file) => `made ${relative('', file)}`), note ?? USES[kind](name)];
  process.stdout.write(`${harmless(lines.join('\n'))}\n`);
}
