import { defineFormat, type Value } from '../../format.js';

/** JSON has no NaN or Infinity, and `null` would lose them. */
function jsonOf(value: Value | undefined): string {
  return typeof value === 'number' && Number.isFinite(value)
    ? String(value)
    : JSON.stringify(typeof value === 'number' ? String(value) : (value ?? null));
}

/** One array of row objects, a row a line. The rows of several tables follow one another in it. */
export const json = defineFormat('json', {
  mediaType: 'application/json',
  plain: () => ({ grouping: 'raw', totals: false }),
  open({ write }) {
    let count = 0;
    return {
      async table({ columns, bands }) {
        const keys = columns.map(({ name }, at) => `${at === 0 ? '' : ','}${JSON.stringify(name)}:`);
        for await (const band of bands) {
          if (band.kind !== 'rows') continue;
          let text = '';
          for (const values of band.values) {
            text += count++ === 0 ? '[\n  {' : ',\n  {';
            for (let at = 0; at < keys.length; at++) text += keys[at] + jsonOf(values[at]);
            text += '}';
          }
          write(text);
        }
      },
      end: () => write(count === 0 ? '[]\n' : '\n]\n'),
    };
  },
});
