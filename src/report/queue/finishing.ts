import type { Mailer } from '../mail/mailer.js';

/** Makes a mailer see a message through once it is on its way. A cancellation then ends only waits and retries. */
export function finishing(mailer: Mailer): Mailer {
  const send = mailer.send.bind(mailer);
  mailer.send = async (message, { signal, before, after, ...settings } = {}) => {
    const stop = new AbortController();
    let inFlight = false;
    const relay = () => signal?.aborted && !inFlight && stop.abort();
    signal?.addEventListener('abort', relay);
    relay();
    try {
      return await send(message, {
        ...settings,
        signal: stop.signal,
        before(addresses) {
          inFlight = true;
          return before?.(addresses);
        },
        after(deliveries) {
          inFlight = false;
          relay();
          return after?.(deliveries);
        },
      });
    } finally {
      signal?.removeEventListener('abort', relay);
    }
  };
  return mailer;
}
