import { relative } from 'node:path';
import type { Command } from 'commander';
import { harmless, interruption } from './terminal.js';

export function initCommand(program: Command): void {
  program
    .command('init')
    .summary('start a project')
    .description('Start a project with two reports, their data and a test. No file is replaced.')
    .argument('<dir>', 'the folder, which is made if it is missing')
    .action(async (dir: string) => {
      const { initProject } = await import('../scaffold/init.js');
      interruption.watch();
      const files = initProject(dir);
      const path = relative('', dir).replace(/^-/, './-');
      const enter =
        path === '' ? [] : [`cd ${/^[\w./\\-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`}`];
      const steps = [...enter, 'npm install', 'npx tallypress run sales'];
      const list = (lines: string[]) => lines.map((line) => `  ${line}\n`).join('');
      process.stdout.write(
        harmless(`Made a project in ${path || 'this folder'}:\n${list(files)}\nNext:\n${list(steps)}`),
      );
    });
}
