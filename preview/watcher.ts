import { statSync } from 'node:fs';
import type { Sighting } from './protocol.js';

const POLL_MS = 60;
/** An editor may save in several steps. */
const SETTLE_MS = 25;

// The rendering process replaces the functions of `fs`, and a stamp must not count as a sighting.
const stat = statSync;

/** A text that changes when the file does. */
export function stampOf(path: string, interest: Sighting['interest']): string {
  try {
    const found = stat(path, { throwIfNoEntry: false });
    if (!found) return 'missing';
    return interest === 'content' ? `${found.ino} ${found.size} ${found.mtimeMs} ${found.ctimeMs}` : 'present';
  } catch {
    return 'missing';
  }
}

/**
 * Tells when a file differs from what a render saw, and then forgets them all. It polls by path, which unlike
 * `fs.watch` holds through saves by renaming, folders that do not exist yet, links and shared drives.
 */
export class Watcher {
  readonly #seen = new Map<string, Sighting>();
  readonly #onChange: () => void;
  #timer: NodeJS.Timeout;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    this.#timer = setTimeout(() => this.#poll(''), POLL_MS);
  }

  add(sighting: Sighting): void {
    const ranks = ['presence', 'content', 'own'];
    const earlier = this.#seen.get(sighting.path);
    if (!earlier || ranks.indexOf(sighting.interest) > ranks.indexOf(earlier.interest))
      this.#seen.set(sighting.path, sighting);
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  #poll(before: string): void {
    let changes = '';
    for (const { path, interest, stamp } of this.#seen.values()) {
      const now = interest === 'own' ? stamp : stampOf(path, interest);
      if (now !== stamp) changes += `${path} ${now}\n`;
    }
    const settled = changes !== '' && changes === before;
    this.#timer = setTimeout(() => this.#poll(settled ? '' : changes), changes && !settled ? SETTLE_MS : POLL_MS);
    if (!settled) return;
    this.#seen.clear();
    this.#onChange();
  }
}
