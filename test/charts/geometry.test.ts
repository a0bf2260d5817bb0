import fc from 'fast-check';
import { Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { cornersOf, drawn, overlap, pointsOf } from './svg.ts';

const TYPES = ['bar', 'line', 'area', 'pie', 'scatter'];
const pairs = (object) => Object.entries(object).map(([name, n]) => ({ name, n }));
const day = (at) => new Date(Date.UTC(2025, 0, 1 + at)).toISOString().slice(0, 10);
const textAt = ({ named }, text) => named('text').find((each) => each.text === text);

describe('marks stand for their figures', () => {
  test('bars grow from zero, in proportion, and agree with the ticks', async () => {
    const chart = await drawn(pairs({ a: 30, b: 10, c: -20 }), { valueLabels: false });
    const [a, b, c] = ['a: 30', 'b: 10', 'c: -20'].map((tip) => chart.figures[tip]);
    expect(a.height / b.height).toBeCloseTo(3, 2);
    expect(c.height / b.height).toBeCloseTo(2, 2);
    expect(+a.y + +a.height).toBeCloseTo(+c.y, 1);
    expect(textAt(chart, '0').y - textAt(chart, '30').y).toBeCloseTo(+a.height, 1);
  });

  test('a stack piles gains to the right of zero and losses to the left', async () => {
    const rows = [{ x: 'q', a: 2, b: -1, c: 4 }];
    const { figures } = await drawn(rows, { stacked: true, horizontal: true });
    const [a, b, c] = ['a, q: 2', 'b, q: -1', 'c, q: 4'].map((tip) => figures[tip]);
    expect(+a.x + +a.width).toBeCloseTo(+c.x, 1);
    expect(+b.x + +b.width).toBeCloseTo(+a.x, 1);
  });

  test('a time axis spaces dates by their distance, in any time zone', async () => {
    const rows = [30, 0, 10].map((at) => ({ day: day(at), n: 1 }));
    const chart = await drawn(rows, { type: 'line' });
    const [first, second, last] = chart.named('circle').map(({ cx }) => Number(cx));
    expect((second - first) / (last - first)).toBeCloseTo(1 / 3, 3);
    expect((await drawn(rows, { type: 'line' }, { timeZone: 'Pacific/Honolulu' })).svg).toBe(chart.svg);
  });

  test('a line breaks at an empty figure, and runs on past a date on which only another series has a row', async () => {
    const rows = [1, 2, null, 4, 5].map((n, at) => ({ day: day(at * 2), of: 'a', n }));
    const chart = await drawn([...rows, { day: day(1), of: 'b', n: 3 }], { type: 'line', series: 'of' });
    const line = chart.named('path').find(({ stroke }) => stroke === '#1f4e79');
    expect(line.d.replace(/[^ML]/g, '')).toBe('MLML');
  });

  test('a slice takes its share of the circle, and the key gives the figures', async () => {
    const { figures, texts } = await drawn(pairs({ a: 1, b: 3, c: 0 }), { type: 'pie' });
    const [centre, start, end] = pointsOf(figures['a: 1']);
    expect([start[0] - centre[0], end[1] - centre[1]]).toEqual([0, 0]);
    expect(texts.join(' ')).toContain('a 1 25.0% b 3 75.0% c 0 0.0%');
  });
});

describe('ticks', () => {
  const ticks = async (n, options = {}, call = {}) =>
    (await drawn(n instanceof Table ? n : [{ x: 'x', n }], { valueLabels: false, ...options }, call)).texts
      .slice(0, -1)
      .join(' ');

  test('are round, in the format and the locale of the figures', async () => {
    expect(await ticks(2)).toBe('0 1 2');
    expect(await ticks(0.93)).toBe('0.0 0.2 0.4 0.6 0.8 1.0');
    expect(await ticks(0.93, { format: 'percent' })).toBe('0% 20% 40% 60% 80% 100%');
    expect(await ticks(240_000, { format: 'currency' })).toBe('$0 $50K $100K $150K $200K $250K');
    expect(await ticks(0.93, {}, { locale: 'de-DE' })).toBe('0,0 0,2 0,4 0,6 0,8 1,0');
    expect(await ticks(2, { format: (n) => `${n} kg` })).toBe('0 kg 1 kg 2 kg');
    expect(await ticks(Table.from([{ x: 'x', n: '2:20' }], { types: { n: 'duration' } }))).toBe(
      '0:00 0:30 1:00 1:30 2:00 2:30',
    );
  });

  test.each(['line', 'bar'])('of a monthly %s chart are months, with the year where it changes', async (type) => {
    const rows = ['2025-11-01', '2025-12-01', '2026-01-01'].map((month) => ({ month, n: 1 }));
    const { texts } = await drawn(rows, { type, valueLabels: false }, { locale: 'fr-FR' });
    expect(texts.join(' ')).toContain('nov. 2025 déc. janv. 2026');
  });

  test('of years are whole, and not abbreviated', async () => {
    const rows = [2024, 2025, 2026].map((year) => ({ year, n: 1 }));
    expect((await drawn(rows, { type: 'line' })).texts.slice(-3)).toEqual(['2024', '2025', '2026']);
  });
});

describe('awkward data', () => {
  test.each(TYPES)('a %s chart with no rows or no figures says so', async (type) => {
    const blank = Table.from([{ x: 1, n: null }], { types: { n: 'integer?' } });
    for (const data of [[], blank, blank.filter(() => false)])
      expect((await drawn(data, { type }, { labels: { noData: 'Leer' } })).texts).toEqual(['Leer']);
  });

  test.each(TYPES)('a %s chart of one point draws it', async (type) => {
    expect(Object.keys((await drawn([{ day: day(0), n: 5 }], { type })).figures)).toEqual(['2025-01-01: 5']);
  });

  test('names wrap, then turn, and only then are left out, with a warning', async () => {
    const names = async (count) => {
      const chart = await drawn(Array.from({ length: count }, (_, at) => ({ name: `Warehouse number ${at}`, n: 1 })));
      return [
        chart
          .named('text')
          .find(({ text }) => text.startsWith('Ware'))
          .transform?.slice(0, 10),
        chart.warnings,
      ];
    };
    expect(await names(8)).toEqual([undefined, []]);
    expect(await names(24)).toEqual(['rotate(-45', []]);
    expect(await names(45)).toEqual(['rotate(-90', []]);
    expect(await names(200)).toMatchObject(['rotate(-90', [{ code: 'CHART_LABELS_SHORTENED' }]]);
  });

  test('a figure never lies on another bar', async () => {
    const rows = Array.from({ length: 6 }, (_, at) => ({ x: `x${at}`, a: 1e15 + at + 0.5, b: 1e14 }));
    const { named, figures } = await drawn(rows, { valueLabels: true, height: 150 });
    const labels = named('text').filter(({ text }) => text.length > 12);
    const covers = (label) => Object.values(figures).some((bar) => overlap(cornersOf(label), pointsOf(bar)));
    expect([labels.length > 0, labels.filter(covers).length]).toEqual([true, 0]);
  });

  test('a legend wraps, and counts the series that it has no room for', async () => {
    const rows = Array.from({ length: 80 }, (_, at) => ({ x: 'a', of: `Series ${at}`, n: 1 }));
    const { texts, warnings } = await drawn(rows, { series: 'of' });
    const listed = texts.filter((text) => text.startsWith('Series')).length;
    expect([listed > 20, texts.includes(`and ${80 - listed} more`), warnings.length]).toEqual([true, true, 1]);
  });
});

const words = fc
  .array(fc.constantFrom('I', 'of', 'North', 'WWWWWW', 'Überprüfung', 'co-op', 'x'.repeat(60)), { maxLength: 12 })
  .map((list) => list.join(' '));
const xs = fc.oneof(
  words.map((text) => (at) => `${text} ${at}`),
  fc.constant((at) => String.fromCharCode(65 + (at % 26))),
  fc.constantFrom(1, 7, 400).map((step) => (at) => day(at * step)),
  fc.constantFrom(1, 1e3, 6e4, 36e5).map((step) => (at) => new Date(17e11 + at * step)),
  fc.constantFrom(1, -0.25, 1e9).map((step) => (at) => 2000 + at * step),
);
const some = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const cases = fc.record({
  type: fc.constantFrom('bar', ...TYPES),
  flags: fc.tuple(fc.boolean(), fc.boolean()),
  x: xs,
  count: fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 120 })),
  names: fc.array(words, { minLength: 1, maxLength: 14 }),
  figures: fc.array(fc.option(fc.integer({ min: -50, max: 100 })), { minLength: 1, maxLength: 9 }),
  unit: fc.constantFrom(1, 0.001, 12345.67, 1e12, 1e40, 1e-20),
  base: fc.constantFrom(0, 0, 1e6),
  options: fc.record({
    width: fc.integer({ min: 120, max: 900 }),
    height: fc.integer({ min: 80, max: 500 }),
    fontSize: fc.constantFrom(8, 8, 5, 14, 36),
    title: some(words),
    xTitle: some(words),
    yTitle: some(words),
    legend: fc.constantFrom('auto', 'bottom', 'none'),
    valueLabels: fc.constantFrom('auto', true),
    format: some(fc.constantFrom('currency', 'percent', (n) => `${n} long units`)),
  }),
});

test('no two labels overlap, and nothing leaves the box', async () => {
  const holds = async ({ type, flags, x, count, names, figures, unit, base, options }) => {
    const pie = type === 'pie';
    fc.pre(type !== 'scatter' || !/^\D/.test(x(0)) || x(0) instanceof Date);
    const rows = (pie ? [''] : names).flatMap((name, index) =>
      Array.from({ length: count }, (_, at) => {
        const figure = figures[(at + index) % figures.length];
        return { x: x(at), of: `${name} ${index}`, n: figure && base + (pie ? Math.abs(figure) : figure) * unit };
      }),
    );
    const { all, named } = await drawn(Table.from(rows, { types: { n: 'float?' } }), {
      ...options,
      type,
      x: 'x',
      y: 'n',
      series: pie ? undefined : 'of',
      stacked: flags[0] && (type === 'bar' || type === 'area'),
      horizontal: flags[1] && type === 'bar',
    });
    const inside = ([across, down]) =>
      across > -0.1 && down > -0.1 && across < options.width + 0.1 && down < options.height + 0.1;
    expect(all.filter((each) => !pointsOf(each).every(inside)).map(({ parent: _, ...each }) => each)).toEqual([]);
    expect(named('rect').filter(({ width, height }) => width < 0 || height < 0)).toEqual([]);
    const texts = named('text').map((each) => ({ text: each.text, corners: cornersOf(each) }));
    const collisions = texts.flatMap((a, at) =>
      texts.slice(0, at).flatMap((b) => (overlap(a.corners, b.corners) ? [[a.text, b.text]] : [])),
    );
    expect(collisions).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(cases, holds), { numRuns: Number(process.env.RUNS ?? 200) });
});
