import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';

const found = (tool) => (isAbsolute(tool) ? existsSync(tool) : !spawnSync(tool, ['--version']).error);

/** Skips the test, saying why, when an outside program or file is missing. In CI that is a failure. */
export function needs(context, ...tools) {
  const missing = tools.filter((tool) => !found(tool));
  if (missing.length === 0) return;
  const reason = `${missing.join(' and ')} not found`;
  if (process.env.CI) throw new Error(`${reason}, and CI skips nothing`);
  console.warn(`Skipped "${context.task.name}": ${reason}.`);
  context.skip(reason);
}
