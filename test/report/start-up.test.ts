import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/calls.ts';

/** The built code that `entry` leads to, through the imports that match. */
function codeOf(entry, imports) {
  const files = new Map([[root(entry), '']]);
  for (const file of files.keys()) {
    files.set(file, readFileSync(file, 'utf8'));
    for (const [, path] of files.get(file).matchAll(imports))
      if (!files.has(join(file, '..', path))) files.set(join(file, '..', path), '');
  }
  return [...files.values()].join('');
}

test.for(['dist/index.js', 'dist/cli/main.js'])('%s loads what a run needs only when there is one', (entry) => {
  const marks = ['function conduct(', 'journal.jsonl', 'function runPart(', 'function summarize(history'];
  const found = (code) => marks.filter((mark) => code.includes(mark));
  expect(found(codeOf(entry, /^(?:import|export) (?:.* from )?"(\..*\.js)";$/gm))).toEqual([]);
  expect(found(codeOf(entry, /(?:from |import\()"(\.[^"]*\.js)"/g))).toContain('journal.jsonl');
});
