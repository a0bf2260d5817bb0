import type { Place } from './errors.js';

/**
 * Something doubtful that did not stop the work.
 *
 * @example
 * const onWarning = (warning: Warning) => console.warn(warning.code, warning.message);
 */
export interface Warning extends Place {
  /** A stable word such as `MISSING_GLYPH`. docs/errors.md lists them. */
  code: string;
  message: string;
}

/**
 * A function that is told of each warning.
 *
 * @example
 * const warn: WarningHandler = ({ code, message }) => console.warn(code, message);
 */
export type WarningHandler = (warning: Warning) => void;

/** Where warnings go when the caller gave no `onWarning`: Node prints them to standard error. */
export const emitWarning: WarningHandler = ({ code, message }) => {
  process.emitWarning(message, { type: 'TallypressWarning', code });
};

/** Drops repeats, as when several formats are written from the same data. */
export function onceEach(warn: WarningHandler): WarningHandler {
  const given = new Set<string>();
  return (warning) => {
    if (!given.has(warning.message)) warn(warning);
    given.add(warning.message);
  };
}
