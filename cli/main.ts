#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import '../built-ins.js';
import { loadProject } from '../src/config.js';
import { messageOf } from '../src/errors.js';
import { consoleCommand } from './console.js';
import { generateCommand } from './generate.js';
import { historyCommand } from './history.js';
import { initCommand } from './init.js';
import { listCommand } from './list.js';
import { previewCommand } from './preview.js';
import { renderCommand } from './render.js';
import { runCommand } from './run.js';
import { scheduleCommand } from './schedule.js';
import { harmless, interruption } from './terminal.js';
import { workerCommand } from './worker.js';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const program = new Command('tallypress')
  .description('Turn data into text, HTML, CSV, PDF and XLSX reports with the same figures in each.')
  .version(version)
  .showHelpAfterError('Add --help for the usage.')
  .exitOverride();

renderCommand(program);
runCommand(program);
previewCommand(program);
historyCommand(program);
scheduleCommand(program);
workerCommand(program);
initCommand(program);
generateCommand(program);
listCommand(program);
consoleCommand(program);

// A new project owes nothing to the one around it. The preview and `--log json` tell of a broken config themselves.
program.hook('preAction', async (_, command) => {
  if (['init', 'preview'].includes(command.name())) return;
  await loadProject().catch((error: unknown) => (command.opts().log === 'json' ? undefined : Promise.reject(error)));
});

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.stderr.write(`error: Cannot write to standard output: ${error.message}\n`);
  process.exit(error.code === 'EPIPE' ? process.exitCode : 1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    process.stderr.write(`error: ${harmless(messageOf(error))}\n`);
    if (process.env.TALLYPRESS_DEBUG) console.error(error);
    process.exitCode = 1;
  }
}

// A report may leave a connection or a timer open, which must not keep a nightly job alive.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
);
process.exit(interruption.exitCode ?? process.exitCode);
