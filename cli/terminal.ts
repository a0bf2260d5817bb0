import { onceEach } from '../src/warnings.js';

/** Messages quote data, which must not be able to steer the terminal. */
export function harmless(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export const printWarning = onceEach(({ message }) => void process.stderr.write(`warning: ${harmless(message)}\n`));

const GRACE_MS = 2000;

/** Lets Ctrl-C and SIGTERM stop the work in order, so that no temporary file is left. */
export const interruption = {
  exitCode: undefined as number | undefined,

  watch(): AbortSignal {
    const stop = new AbortController();
    for (const [name, code] of [
      ['SIGINT', 130],
      ['SIGTERM', 143],
    ] as const) {
      process.once(name, () => {
        interruption.exitCode = code;
        stop.abort(new Error(`the process was sent ${name}.`));
        setTimeout(() => process.exit(code), GRACE_MS).unref();
      });
    }
    return stop.signal;
  },
};
