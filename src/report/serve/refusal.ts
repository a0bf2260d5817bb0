const TITLES = {
  400: 'Bad Request',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  406: 'Not Acceptable',
  499: 'Client Closed Request',
  500: 'Internal Server Error',
};

/** A report may differ by who asks, so no cache keeps an answer. */
export const PRIVATE = { 'cache-control': 'private, no-store', 'x-content-type-options': 'nosniff' };

/** An answer other than the document, as an RFC 9457 problem. Its reasons are all that a client is ever told. */
export function refusal(status: keyof typeof TITLES, reasons: readonly string[] = [], headers = {}): Response {
  return new Response(JSON.stringify({ status, title: TITLES[status], reasons }), {
    status,
    headers: { ...PRIVATE, 'content-type': 'application/problem+json', ...headers },
  });
}
