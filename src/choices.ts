const MOST_LISTED = 30;

/** The end of a message about an unknown name: the nearest known one, then all of them. */
export function choices(name: string, known: Iterable<string>, kind = 'choices'): string {
  const all = [...known];
  if (all.length === 0) return `There are no ${kind}.`;
  const listed = all.slice(0, MOST_LISTED).join(', ');
  const more = all.length > MOST_LISTED ? ` and ${all.length - MOST_LISTED} more` : '';
  const near = nearest(name, all);
  return `${near === undefined ? '' : `Did you mean "${near}"? `}The ${kind} are: ${listed}${more}.`;
}

/** A value as a message shows it: strings quoted, and nothing long. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Date) return value.toJSON() ?? 'an invalid Date';
  if (value instanceof Promise) return 'a promise (await it first)';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

function nearest(name: string, known: string[]): string | undefined {
  if (name.length > 100) return undefined;
  let best: string | undefined;
  let least = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least && distance < name.length) [best, least] = [candidate, distance];
  }
  return best;
}

/** Insertions, deletions, replacements and swaps of neighbours each cost 1. */
function editDistance(a: string, b: string): number {
  let before: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = (last[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        replaced,
        (last[j] ?? 0) + 1,
        (row[j - 1] ?? 0) + 1,
        swapped ? (before[j - 2] ?? 0) + 1 : i + j,
      );
    }
    [before, last] = [last, row];
  }
  return last[b.length] ?? 0;
}
