import jsQR from 'jsqr';
import { readTable, Table } from 'tallypress';
import { calculateInvoice, Invoice } from 'tallypress/documents';
import { describe, expect, test } from 'vitest';
import { invoice } from '../../examples/invoice/data.ts';
import { draw, failure, range } from '../support/calls.ts';
import { csvRows, SHOWN, shownLines } from '../support/formats.ts';
import { png } from '../support/images.ts';
import { outside, overlaps, picture, readPdf } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';
import { readXlsx } from '../support/xlsx.ts';

const least = {
  number: '7',
  issued: '2026-01-31',
  currency: 'EUR',
  seller: { name: 'Seller' },
  buyer: { name: 'Buyer' },
};
const item = (price, more) => ({ description: 'Item', price, ...more });
const shown = async (format, data, call) => shownLines(format, await Invoice.render(format, { data, ...call }));

describe('figures', () => {
  test('lines, discounts, two rates and a prepayment', () => {
    expect(calculateInvoice(invoice)).toMatchObject({
      lines: [
        { amount: '2840.00' },
        { discount: '44.70', amount: '402.30' },
        { amount: '667.00' },
        { amount: '37.38' },
      ],
      subtotal: '3946.68',
      discounts: [{ amount: '118.40', shares: [{ amount: '117.28' }, { amount: '1.12' }] }],
      taxes: [
        { rate: '19', base: '3792.02', amount: '720.48' },
        { rate: '7', base: '36.26', amount: '2.54' },
      ],
      total: '4551.30',
      due: '3551.30',
    });
  });

  test('tax is taken on the sum at each rate, not line by line', () => {
    expect(calculateInvoice({ ...least, taxRate: 19, lines: range(10, () => item(0.02)) }).tax).toBe('0.04');
  });

  test('halves round away from zero, on the decimal value', () => {
    const lines = [
      item(0.7, { quantity: 1.15 }),
      item(10.03, { quantity: 1.5 }),
      item(-1.005),
      item('12345678901234567.89', { quantity: 3 }),
    ];
    expect(calculateInvoice({ ...least, lines }).lines.map(({ amount }) => amount)).toEqual([
      '0.81',
      '15.05',
      '-1.01',
      '37037036703703703.67',
    ]);
  });

  test('a fixed discount is shared among rates to the last cent', () => {
    const { discounts, net } = calculateInvoice({
      ...least,
      lines: [0, 7, 19].map((taxRate) => item(10, { taxRate })),
      discounts: [{ amount: 1 }],
    });
    expect([discounts[0].shares.map(({ amount }) => amount), net]).toEqual([['0.33', '0.34', '0.33'], '29.00']);
  });

  test.each([
    ['JPY', '¥1,359'],
    ['USD', '$1,358.03'],
    ['KWD', 'KWD 1,358.025'],
  ])('%s has its own decimals', async (currency, due) => {
    expect(await shown('text', { ...least, currency, taxRate: 10, lines: [item(1234.5678)] })).toContain(
      `Amount due ${due}`,
    );
  });
});

test('three lines of 0.333 h at 25.00 are 8.33 each and 24.99 in all, in every format', async () => {
  const data = { ...least, lines: Table.from(range(3, () => item(25, { quantity: 0.333, detail: null }))) };
  for (const format of SHOWN) {
    expect((await shown(format, data)).filter((line) => /^(Item|Amount due)/.test(line))).toEqual([
      ...range(3, () => 'Item 0.333 €25.00 €8.33'),
      'Amount due €24.99',
    ]);
  }
  expect(
    readXlsx(await Invoice.render('xlsx', { data }))
      .rows.slice(-5)
      .map((row) => row.at(-1)),
  ).toEqual([8.33, 8.33, 8.33, 24.99, 24.99]);
  expect(csvRows(await Invoice.render('csv', { data })).map((row) => row.at(-1))).toEqual([
    'amount',
    '8.33',
    '8.33',
    '8.33',
  ]);
});

test("the CSV's rows add up to the total", async () => {
  const [, ...rows] = csvRows(await Invoice.render('csv', { data: invoice }));
  expect(rows.reduce((cents, row) => cents + Number(row.at(-1).replace('.', '')), 0)).toBe(455_130);
});

test.each([
  [
    'de',
    [
      'Zu zahlen 3.551,30 €',
      'Rechnung 2026-0317 Seite 1 von 1',
      'Bitte zahlen Sie bis zum 16.04.2026 unter Angabe von 2026-0317.',
    ],
  ],
  ['fr', ['Net à payer 3 551,30 €', 'Facture 2026-0317 Page 1 sur 1']],
  ['es', ['Total a pagar 3551,30 €', 'Factura 2026-0317 Página 1 de 1']],
])('in %s', async (language, expected) => {
  expect(await shown('pdf', invoice, { options: { language } })).toEqual(expect.arrayContaining(expected));
});

test('labels can be replaced, and a misspelt one is an error', async () => {
  expect(await shown('pdf', invoice, { labels: { invoice: { invoice: 'Tax invoice' } } })).toContain(
    'Tax invoice 2026-0317 Page 1 of 1',
  );
  expect((await failure(shown('pdf', invoice, { labels: { invoice: { amountdue: 'x' } } }))).message).toContain(
    'Did you mean "amountDue"?',
  );
});

test('a credit note names its invoice and asks for no payment', async () => {
  const lines = await shown('text', { ...invoice, kind: 'creditNote', corrects: '2026-0001', paid: 0 });
  expect(lines).toEqual(
    expect.arrayContaining(['Credit note 2026-0317', 'For invoice 2026-0001', 'Amount credited €4,551.30']),
  );
  expect(lines.join()).not.toMatch(/IBAN|Please pay|Due /);
});

test('the SEPA code holds the payee, the account, the amount due and the reference', async (context) => {
  needs(context, 'pdftoppm');
  const scan = async (data) => {
    const { data: pixels, width, height } = picture(await Invoice.render('pdf', { data }), 200);
    return jsQR(new Uint8ClampedArray(pixels), width, height)?.data.split('\n');
  };
  expect(await scan(invoice)).toEqual([
    'BCD',
    '002',
    '1',
    'SCT',
    '',
    'Fernhill Joinery',
    'DE36000000000000000000',
    'EUR3551.30',
    '',
    '',
    '2026-0317',
  ]);
  expect(await scan({ ...invoice, currency: 'CHF' })).toBeUndefined();
});

test('at any length, sums are carried, the totals share a page with the last line, and nothing collides', async () => {
  for (let count = 1; count <= 60; count++) {
    const pages = await readPdf(
      await Invoice.render('pdf', {
        data: {
          ...invoice,
          logo: png(30, 10),
          lines: range(count, (at) => item(1000, { description: `Line ${at}.` })),
        },
      }),
    );
    expect(pages.flatMap((page) => [...overlaps(page), ...outside(page, 28)])).toEqual([]);
    expect(pages.findIndex(({ text }) => text.includes('Amount due'))).toBe(
      pages.findIndex(({ text }) => text.includes(`Line ${count - 1}.`)),
    );
    expect(pages.at(-1).text).toContain('IBAN');
    const first = pages[0].text.match(/Line/g).length;
    if (first < count) expect(pages[1].lines[1]).toBe(`Brought forward €${first},000.00`);
  }
});

test('a 2-page and a 3-page invoice in one file', async () => {
  const pages = await readPdf(
    await draw('pdf', async (f) => {
      for (const count of [30, 65])
        await f.render(Invoice, {
          data: { ...least, number: `N${count}`, lines: range(count, () => item(1)) },
          separate: true,
        });
    }),
  );
  expect(pages.map(({ lines }) => lines.at(-1).replace(/Invoice | Page/g, ''))).toEqual([
    'N30 1 of 2',
    'N30 2 of 2',
    'N65 1 of 3',
    'N65 2 of 3',
    'N65 3 of 3',
  ]);
});

test.each([...SHOWN, 'xlsx'])('a stage can be overridden in %s', async (format) => {
  const Own = Invoice.extend().formatter('*', { payment: (f) => f.text(`Cash only: ${f.data.figures.due}`) });
  const text = (await shownLines(format, await Own.render(format, { data: invoice }))).join('\n');
  expect([text.includes('Cash only: 3551.30'), text.includes('IBAN')]).toEqual([true, false]);
});

test('one error names all that is wrong with the data', async () => {
  const data = {
    ...least,
    issued: '31.01.2026',
    buyer: {},
    lines: [{ description: 'a', prise: 1, taxRate: 119 }],
    payment: { iban: 'DE37000000000000000000' },
    discounts: [{}],
  };
  const { code, message } = await failure(Invoice.render('pdf', { data }));
  expect(code).toBe('INVALID_DATA');
  for (const part of [
    '"issued"',
    '"buyer.name" is missing',
    'Did you mean "price"?',
    '"lines[0].taxRate"',
    'check digits',
    'either a percent or an amount',
  ])
    expect(message).toContain(part);
});

describe('figures that could be billed wrongly', () => {
  const linesOf = (row) => readTable({ text: `description,quantity,price,discount,taxRate\n${row}\n` });
  const refusal = async (data) => (await failure(() => calculateInvoice({ ...least, ...data }))).message;

  test.each(['A,1,100.00,10%,19%', 'A,1,€100.00,10,19'])('%s comes to 107.10', async (row) => {
    expect(calculateInvoice({ ...least, lines: await linesOf(row) }).total).toBe('107.10');
  });

  test("a table's rows keep its units", async () => {
    const totalOf = async (row) => calculateInvoice({ ...least, lines: (await linesOf(row)).rows }).total;
    expect(await totalOf('A,1,100.00,10%,19%')).toBe('107.10');
    expect(await totalOf('A,1,100.00,100%,19')).toBe('0.00');
    expect(await totalOf('A,1,100.00,0%,0.9%')).toBe('100.90');
    expect(await refusal({ lines: (await linesOf('A,1,£100.00,10,19')).rows })).toContain('is in GBP');
  });

  test('a fraction is never taken for a percentage, and one below 1 is written as text', async () => {
    const copied = (await linesOf('A,1,100.00,7%,19%')).rows.map((row) => ({ ...row }));
    expect(await refusal({ lines: copied })).toMatch(
      /discount" is 0.07, .* write 7, .*\n.*taxRate" is 0.19, .* write 19,/,
    );
    for (const data of [
      { taxRate: 0.19 },
      { discounts: [{ percent: 0.19 }] },
      { discounts: [{ amount: 1, taxRate: 0.19 }] },
    ])
      expect(await refusal({ lines: [item(100)], ...data })).toContain("write it as the text '0.19'");
    expect(calculateInvoice({ ...least, lines: [item(100, { taxRate: '0.9' })] }).total).toBe('100.90');
  });

  test('a column in the wrong unit is refused', async () => {
    expect(await refusal({ lines: await linesOf('A,1,£100.00,10,19') })).toContain('is in GBP, and the invoice in EUR');
    expect(await refusal({ lines: await linesOf('A,1,100.00,€10,19') })).toContain('must be a percentage');
  });

  test("the lines of an invoice's CSV give the same invoice", async () => {
    const text = await Invoice.render('csv', { data: { ...least, lines: [item(100, { discount: 10, taxRate: 19 })] } });
    const lines = (await readTable({ text }))
      .where({ kind: 'line' })
      .select('description', 'price', 'discount', 'taxRate');
    expect(calculateInvoice({ ...least, lines }).total).toBe('107.10');
  });

  test.each([
    ['COP', '10.56'],
    ['HUF', '10.56'],
    ['IQD', '10.555'],
    ['JPY', '11'],
  ])('%s has the decimals of ISO 4217', (currency, total) => {
    expect(calculateInvoice({ ...least, currency, lines: [item(10.555)] }).total).toBe(total);
  });

  test.each([
    [{ currency: 'EUO' }, 'a currency code'],
    [{ discounts: [{ amount: 150 }] }, 'only 100.00 is left'],
    [{ discounts: [{ percent: 60 }, { percent: 60 }] }, 'only 40.00 is left'],
    [{ discounts: [{ amount: -5 }] }, 'a surcharge is a line'],
  ])('%j is refused', async (data, message) => {
    expect(await refusal({ lines: [item(100)], ...data })).toContain(message);
  });

  test.each(['text', 'pdf'])('each price and quantity has its own decimals in %s', async (format) => {
    const lines = [item(85), item(0.0042, { quantity: 1000 }), item(30, { quantity: 1 / 3 })];
    const data = { ...least, lines, discounts: [{ reason: 'Section 4', percent: 2 }] };
    expect(await shown(format, data)).toEqual(
      expect.arrayContaining([
        'Item 1 €85.00 €85.00',
        'Item 1,000 €0.0042 €4.20',
        'Item 0.3333 €30.00 €10.00',
        expect.stringContaining('Section 4 (2%)'),
      ]),
    );
  });
});

test('each price has its own decimals in a workbook', async () => {
  const lines = [item(85, { quantity: 2 }), item(0.0042, { quantity: 1000 })];
  const cells = readXlsx(await Invoice.render('xlsx', { data: { ...least, lines } })).cells.flat();
  const places = (price) => /\.(0+)/.exec(cells.find(({ value }) => value === price).format)[1].length;
  expect([places(85), places(0.0042)]).toEqual([2, 4]);
});

test('a mistake in every line is listed for the first twenty, and counted for the rest', async () => {
  const lines = range(500).map(() => item(1, { taxRate: 119 }));
  const { message } = await failure(Invoice.render('pdf', { data: { ...least, lines } }));
  expect(message.match(/taxRate/g)).toHaveLength(20);
  expect(message).toContain('There are 480 more.');
});
