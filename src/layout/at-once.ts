import type { FormatSpec } from '../values/value-format.js';

/** The result of a user's function that nothing can wait for. A promise would pass for true, and print as `{}`. */
export function atOnce<Result>(result: Result): Result {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new Error('it returned a promise, and cannot be async');
}

export const formatAtOnce = (format: FormatSpec | undefined): FormatSpec | undefined =>
  typeof format === 'function' ? (value) => atOnce(format(value)) : format;
