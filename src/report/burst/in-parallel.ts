import type { Part } from '../part.js';

/** While the parts in hand hold this many rows, no other is begun. */
const MOST_ROWS = 100_000;

/** Does at most `limit` parts at a time. After a rejection it begins no more, and waits for those in hand. */
export async function inParallel(parts: readonly Part[], limit: number, work: (part: Part) => Promise<void>) {
  const inHand = new Set<Promise<void>>();
  const errors: unknown[] = [];
  let rows = 0;
  for (const part of parts) {
    const weight = part.rowCount ?? 0;
    while (inHand.size >= limit || (inHand.size > 0 && rows + weight > MOST_ROWS)) await Promise.race(inHand);
    if (errors.length > 0) break;
    rows += weight;
    const task: Promise<void> = work(part)
      .catch((error: unknown) => void errors.push(error))
      .finally(() => {
        rows -= weight;
        inHand.delete(task);
      });
    inHand.add(task);
  }
  await Promise.all(inHand);
  if (errors.length > 0) throw errors[0];
}
