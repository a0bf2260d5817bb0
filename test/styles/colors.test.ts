import { Chart, defineFormat, render, Table } from 'tallypress';
import { checkShape, shape } from 'tallypress/format';
import { afterAll, expect, test, vi } from 'vitest';
import { draw, failure } from '../support/calls.ts';

vi.stubEnv('SOURCE_DATE_EPOCH', '1770000000');
afterAll(() => vi.unstubAllEnvs());

const fees = Table.from([
  { team: 'a', fee: 1 },
  { team: 'a', fee: 2 },
  { team: 'b', fee: 3 },
]);
const axes = { x: 'team', y: 'fee' };
const PAINTED = ['pdf', 'html', 'xlsx', 'latex', 'text'];
const ansi = { text: { ansi: true } };

function everything(f) {
  f.heading('Fees');
  f.text('Note', { muted: true });
  return f.table(fees.groupBy('team'), { totals: { fee: 'sum' } });
}
const fills = (color) => ({ headerFill: color, stripeFill: color, groupTotalFill: color });
const inks = (color) => ({ headerColor: color, ruleColor: color, lineColor: color });

/** Each place that takes a colour, with the formats that must show it. */
const PLACES = {
  'a template': [
    PAINTED,
    (format, color) =>
      draw(format, everything, {
        template: {
          text: { color, mutedColor: color, accentColor: color, borderColor: color, ansi: true },
          heading: { color },
          table: { ...fills(color), ...inks(color) },
        },
      }),
  ],
  "a table's options": [
    ['pdf', 'html', 'xlsx', 'latex'],
    (format, color) => render(fees, format, { ...fills(color), ...inks(color) }),
  ],
  "a cell's style": [PAINTED, (format, color) => render(fees, format, { ...ansi, columns: { fee: { color } } })],
  'f.heading and f.text': [
    ['pdf', 'html', 'xlsx', 'latex'],
    (format, color) =>
      draw(format, (f) => {
        f.heading('Fees', { color });
        f.text('Note', { color });
      }),
  ],
  "a chart's options": [
    ['pdf', 'html', 'xlsx', 'svg', 'png'],
    (format, color) => render(new Chart(fees, { ...axes, palette: [color], gridColor: color }), format),
  ],
  "a template's chart section": [
    ['pdf', 'html', 'xlsx', 'svg'],
    (format, color) => render(new Chart(fees, axes), format, { chart: { palette: [color], gridColor: color } }),
  ],
  'a background': [
    ['svg', 'png'],
    (format, color) => render(new Chart(fees, axes), format, { [format]: { background: color } }),
  ],
  'a highlight': [
    ['text'],
    (format, color) => render(fees, format, { text: { ansi: true, highlights: [{ pattern: /a/, fill: color }] } }),
  ],
  "PDF's helpers": [
    ['pdf'],
    (format, color) =>
      draw(format, (f) => {
        f.box(() => f.text('In'), { fill: color, border: color });
        f.line([40, 200], [90, 200], { color });
        f.textAt('At', { x: 40, y: 300, color });
      }),
  ],
};

test.each(
  Object.entries(PLACES).flatMap(([place, [formats, paint]]) => formats.map((format) => [place, format, paint])),
)('in %s, %s takes a colour by name, in short or in full', async (_place, format, paint) => {
  const bytes = async (color) => Buffer.from(await paint(format, color));
  const full = await bytes('#663399');
  expect((await bytes('RebeccaPurple')).equals(full)).toBe(true);
  expect((await bytes('#639')).equals(full)).toBe(true);
  expect((await bytes('orange')).equals(full)).toBe(false);
  expect((await failure(() => paint(format, 'transparent'))).message).toContain('a colour such as');
});

test("a format of one's own gets every colour as #rrggbb, and the caller's objects stay as they were", async () => {
  const swatch = defineFormat('swatch', {
    settings: { defaults: { ink: 'navy', inks: [] }, shapes: { ink: shape.color, inks: shape.list(shape.color) } },
    open: (context) => ({
      table: async ({ style }) =>
        context.write([context.settings.ink, ...context.settings.inks, style.ruleColor].join()),
    }),
  });
  const options = { swatch: { inks: ['#F80', 'teal'] }, ruleColor: 'red' };
  expect(await render(fees, swatch, options)).toBe('#000080,#ff8800,#008080,#ff0000');
  expect(options).toEqual({ swatch: { inks: ['#F80', 'teal'] }, ruleColor: 'red' });
  expect(checkShape(shape.record(shape.color), { a: 'gold' }, 'inks')).toEqual({ a: '#ffd700' });
});
