import fc from 'fast-check';
import { render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { range } from '../support/calls.ts';
import { inspect, outside, overlaps, readPdf } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';

const layouts = fc.record({
  size: fc.tuple(fc.integer({ min: 300, max: 850 }), fc.integer({ min: 330, max: 850 })),
  margin: fc.integer({ min: 10, max: 45 }),
  /** The words in each cell of each text column. */
  columns: fc.array(fc.integer({ min: 1, max: 5 }), { maxLength: 12, size: 'max' }),
  rows: fc.array(
    fc.record({ cents: fc.integer({ min: -99_999, max: 9_999_999 }), tall: fc.nat(24), opens: fc.nat(9) }),
    { minLength: 1, maxLength: 70, size: 'max' },
  ),
  depth: fc.nat(2),
  style: fc.constantFrom('offset', 'inline', 'justified', 'separated', 'raw'),
  keepTogether: fc.boolean(),
  newPage: fc.constantFrom(false, false, true),
  tagged: fc.boolean(),
});

/** Every word of the table is distinct, so that each can be counted. */
function build({ size, margin, columns, rows, depth, style, keepTogether, newPage, tagged }) {
  const words = [];
  const cell = (count, glue) => range(count, () => `w${words.push(`w${words.length}z`) - 1}z`).join(glue);
  let [outer, inner] = [0, 0];
  const table = Table.from(
    rows.map(({ cents, tall, opens }, at) => {
      if (opens === 0) outer++;
      if (opens <= 2) inner++;
      const texts = columns.map((count, column) => [
        `c${column}`,
        tall === 0 && column === 0 ? cell(70, '\n') : cell(count, ' '),
      ]);
      return {
        outer: `G${outer}`,
        inner: `H${inner}`,
        key: `k${at}k`,
        ...Object.fromEntries(texts),
        amount: cents / 100,
      };
    }),
    { types: { amount: { type: 'decimal', scale: 2 } } },
  );
  const by = ['outer', 'inner'].slice(0, depth);
  const data = depth > 0 ? table.groupBy(...by) : table;
  const options = {
    totals: { amount: 'sum' },
    carryForward: true,
    keyColumns: ['key'],
    grouping: { style, keepTogether, newPage },
    page: { size, margins: margin },
    pdf: { tagged },
  };
  return { words, pdf: render(data, 'pdf', options) };
}

const centsOf = (line) => {
  const amount = / (-?[\d,]+\.\d\d)$/.exec(line)?.[1];
  return amount === undefined ? undefined : Number(amount.replace(/[,.]/g, ''));
};

function checkSums(pages, rows) {
  let [sum, count] = [0, 0];
  for (const { lines } of pages.filter(({ lines }) => lines.some((line) => line.endsWith('amount')))) {
    const before = sum;
    for (const line of lines.filter((each) => centsOf(each) !== undefined)) {
      if (/k\d+k/.test(line)) [sum, count] = [sum + centsOf(line), count + 1];
      else if (/^(Carried|Brought|Total)/.test(line)) expect(centsOf(line), line).toBe(sum);
      else if (line.startsWith('Page')) expect(centsOf(line), line).toBe(sum - before);
    }
  }
  expect([count, sum]).toEqual([rows.length, rows.reduce((total, { cents }) => total + cents, 0)]);
}

test('any table on any page: each cell once, inside the margins, no overlap, no blank page, and carried sums add up', async () => {
  await fc.assert(
    fc.asyncProperty(layouts, async (layout) => {
      const { words, pdf } = build(layout);
      const pages = await readPdf(await pdf);
      expect(pages.flatMap(({ text }) => text.match(/w\d+z/g) ?? []).sort()).toEqual(words.sort());
      for (const [at, page] of pages.entries()) {
        expect([outside(page, layout.margin), overlaps(page)]).toEqual([[], []]);
        expect(page.text).toMatch(/k\d+k|w\d+z|continued|otal/);
        expect(page.lines.at(-1)).toBe(`Page ${at + 1} of ${pages.length}`);
      }
      checkSums(pages, layout.rows);
    }),
    { numRuns: Number(process.env.RUNS ?? 60), endOnFailure: true },
  );
});

test('qpdf finds no fault in any of them', async (context) => {
  needs(context, 'qpdf');
  await fc.assert(
    fc.asyncProperty(layouts, async (layout) => {
      expect(inspect(await build(layout).pdf, 'qpdf', '--check', '{}')).toMatchObject({ status: 0, stderr: '' });
    }),
    { numRuns: 25, endOnFailure: true },
  );
});
