import { beforeEach } from 'vitest';
import { folder } from '../support/folder.ts';

// Importing this gives each test of a file an empty history outside the checkout. Child processes inherit it.
beforeEach(() => {
  process.env.TALLYPRESS_HISTORY = folder();
  return () => void delete process.env.TALLYPRESS_HISTORY;
});
