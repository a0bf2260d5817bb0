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
