/** Whether a value is a model or a list of them. Dates, bytes and classes that print themselves, such as decimals, are not. */
export function isNested(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return false;
  if (Array.isArray(value)) return value.some((item) => Array.isArray(item) || isNested(item));
  return (
    Symbol.iterator in value || typeof value.toString !== 'function' || value.toString === Object.prototype.toString
  );
}

/** JSON, with `"[circular]"` where an object holds one that it lies in. */
export function nestedText(value: unknown): string {
  const path: { given: unknown; written: unknown }[] = [];
  return JSON.stringify(value, function (this: unknown, _key, given: unknown) {
    if (typeof given !== 'object' || given === null) return typeof given === 'bigint' ? String(given) : given;
    while (path.length > 0 && path.at(-1)?.written !== this) path.pop();
    if (path.some((outer) => outer.given === given)) return '[circular]';
    const written = given instanceof Set || given instanceof Map ? [...given] : given;
    path.push({ given, written });
    return written;
  });
}
