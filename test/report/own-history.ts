import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, beforeEach } from 'vitest';

// A setup file: each test gets an empty history outside the checkout. Child processes inherit it.
function ownHistory() {
  const [before, path] = [process.env.TALLYPRESS_HISTORY, mkdtempSync(join(tmpdir(), 'tallypress-history-'))];
  process.env.TALLYPRESS_HISTORY = path;
  return () => {
    process.env.TALLYPRESS_HISTORY = before ?? '';
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  };
}

beforeAll(ownHistory);
beforeEach(ownHistory);
