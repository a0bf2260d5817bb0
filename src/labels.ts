/**
 * Puts values into a label's `{placeholders}`. What is put in is never read as a placeholder itself.
 *
 * @example
 * fillLabel('Page {page} of {pages}', { page: 2, pages: 5 }); // 'Page 2 of 5'
 */
export function fillLabel(label: string, values: Readonly<Record<string, string | number>>): string {
  return label.replace(/\{(\w+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}

export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `unit_price`, `unitPrice` and `unit price` become "Unit price". Any other name is left as it was written. */
export function labelOf(name: string): string {
  if (/^[a-z]+$/.test(name)) return capital(name);
  // The capital of a symbol such as µ or σ means something else.
  if (!/^(?![µ\p{Script=Greek}])\p{Ll}/u.test(name)) return name;
  if (name.includes(' ') && name === name.toLowerCase()) return capital(name);
  if (!/^[\p{L}\d]+(_[\p{L}\d]+)*$/u.test(name)) return name;
  const words = name
    .replaceAll('_', ' ')
    .replace(/([a-z0-9])([A-Z])(?![A-Z])/g, (_, a, b) => `${a} ${b.toLowerCase()}`);
  return capital(words);
}
