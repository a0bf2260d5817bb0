import { resolve } from 'node:path';
import { TallypressError } from '../errors.js';
import { targetFormat } from '../render/deliver.js';
import type { Format } from '../render/format.js';
import { fillHandlebars } from '../render/handlebars.js';

/** A value in a path can name no other folder, and holds nothing that a file system refuses. */
function safeName(text: string): string {
  return text.replace(/[\\/:*?"<>|\p{Cc}]/gu, '-').replace(/^\.+|\.+$/g, (dots) => '-'.repeat(dots.length)) || '-';
}

export function plannedFiles(patterns: readonly string[], values: object): { file: string; format: Format }[] {
  const planned = patterns.map((pattern) => {
    const file = resolve(
      pattern.includes('{{')
        ? fillHandlebars(pattern, values, { name: `the path "${pattern}"`, escape: safeName })
        : pattern,
    );
    return { file, format: targetFormat({ file }).format };
  });
  const twice = planned.find(({ file }, at) => planned.findIndex((other) => other.file === file) < at);
  if (twice)
    throw new TallypressError(
      'INVALID_DEFINITION',
      `The report would save "${twice.file}" twice. Give each file its own path.`,
      { file: twice.file },
    );
  return planned;
}
