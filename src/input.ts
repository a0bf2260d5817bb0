declare const carried: unique symbol;

/** Carries a type and no value. */
export interface Input<T> {
  readonly [carried]?: [T];
}

/**
 * States a type for the compiler; nothing is checked at run time.
 *
 * @example
 * new Controller({ stages: ['body'], data: input<Table<Hours>>() });
 */
export function input<T>(): Input<T> {
  return {};
}
