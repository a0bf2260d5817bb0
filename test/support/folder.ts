import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder holding `files` (name to content), removed when the running test ends. */
export function folder(files = {}) {
  const path = mkdtempSync(join(tmpdir(), 'tallypress-test-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(path, name), content);
  return path;
}

/** The path of one file in such a folder. */
export function file(name, content) {
  return join(folder({ [name]: content }), name);
}
