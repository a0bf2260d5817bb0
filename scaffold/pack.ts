import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

interface Manifest {
  version: string;
  files: string[];
  engines: object;
  dependencies: Record<string, string>;
  devDependencies: Record<string, string>;
  peerDependencies: Record<string, string>;
}

// This module runs from dist/.
const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const BLOCK = 512;

export const ownManifest = (): Manifest => JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** The files at or below `path`, as paths from `root` with forward slashes. */
export function filesBelow(root: string, path = ''): string[] {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesBelow(root, posix.join(path, name)));
}

/** A ustar entry. The name has a field for its folder and one for the rest, and the checksum counts itself as spaces. */
function tarEntry(path: string, content: Buffer): Buffer[] {
  const header = Buffer.alloc(BLOCK);
  const octal = (value: number, at: number, digits: number) =>
    header.write(value.toString(8).padStart(digits, '0'), at);
  header.write(posix.basename(path), 0, 100);
  octal(content.subarray(0, 2).toString() === '#!' ? 0o755 : 0o644, 100, 7);
  octal(content.length, 124, 11);
  octal(Date.UTC(2000, 0) / 1000, 136, 11);
  header.write('        0', 148);
  header.write('ustar\x0000', 257);
  header.write(posix.dirname(path), 345, 155);
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  header.write(`${checksum.toString(8).padStart(6, '0')}\0`, 148);
  return [header, content, Buffer.alloc(-content.length & (BLOCK - 1))];
}

/**
 * The running copy of Tallypress as an npm tarball. A path to it would not last: npx's cache is emptied, a checkout
 * moves, and a colleague has neither. `npm pack` would need npm, and would rebuild a checkout while it runs.
 */
export function packThisCopy(): Buffer {
  const notices = readdirSync(ROOT).filter((name) => /^(readme|licen[cs]e|notice)\b/i.test(name));
  const names = new Set(['package.json', ...notices, ...ownManifest().files].flatMap((name) => filesBelow(ROOT, name)));
  // The scripts are the checkout's, and npm would ask the project to approve `prepare`.
  const manifest = Buffer.from(JSON.stringify({ ...ownManifest(), scripts: undefined }, null, 2));
  const contentOf = (name: string) => (name === 'package.json' ? manifest : readFileSync(join(ROOT, name)));
  const entries = [...names].flatMap((name) => tarEntry(`package/${name}`, contentOf(name)));
  return gzipSync(Buffer.concat([...entries, Buffer.alloc(2 * BLOCK)]));
}
