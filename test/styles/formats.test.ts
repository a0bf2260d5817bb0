import fc from 'fast-check';
import { render } from 'tallypress';
import { expect, test } from 'vitest';
import { failure } from '../support/calls.ts';
import { probe, shown } from '../support/probe.ts';

test.each([
  [7, 'integer', { pad: 5 }, '00007'],
  [-7.5, 'decimal', { pad: 3, scale: 2 }, '-007.50'],
  [1234567, 'integer', { scale: -3, separators: true }, '1,235,000'],
  [-499, 'integer', { scale: -3 }, '0'],
  [-1234.5, 'decimal', { style: 'currency', negative: 'parentheses' }, '($1,234.50)'],
  [1234.5, 'decimal', { currency: 'EUR', locale: 'de-DE' }, '1.234,50\u00a0€'],
  [0.1925, 'decimal', { style: 'percent', scale: 1 }, '19.3%'],
  ['12345678901234567890.5', 'bigdecimal', { scale: -2 }, '12,345,678,901,234,567,900'],
  [30600, 'duration', { duration: 'seconds', pad: 2 }, '08:30:00'],
  [30600, 'duration', { duration: 'hours' }, '8.50'],
  [-30615, 'duration', { negative: 'parentheses' }, '(8:30:15)'],
  [397800, 'integer', 'duration', '110:30'],
  [true, 'boolean', { true: 'paid', false: 'open' }, 'paid'],
  ['2026-03-01', 'date', { date: '%d.%m.%Y' }, '01.03.2026'],
  ['2026-03-01', 'date', { date: '%A, %-d %B', locale: 'pl' }, 'niedziela, 1 marca'],
  ['2026-03-01', 'date', { date: '%B %Y', locale: 'pl' }, 'marzec 2026'],
  ['2026-03-01', 'date', { date: '%b%-d', locale: 'ja' }, '3月1'],
  ['2027-01-01', 'date', { date: '%G-W%V-%u, day %j, Q%q, 100%%' }, '2026-W53-5, day 001, Q1, 100%'],
  ['2026-03-01', 'date', { date: '%v' }, ' 1-MAR-2026'],
  ['2026-03-01T00:05:09', 'datetime', { date: '%D', datetime: '%F %-I:%M:%S %p' }, '2026-03-01 12:05:09 AM'],
  ['2026-03-01', 'date', { date: 'long', locale: 'fr' }, '1 mars 2026'],
  ['00420', 'text', { scale: 2, pad: 9 }, '00420'],
])('%s as %s with %j', async (value, type, format, text) => {
  expect(await shown(value, type, { format })).toBe(text);
});

test('a pattern shows an instant in the template’s time zone', async () => {
  const column = { format: { date: '%d.%m. %R' } };
  expect(await shown('2026-03-01T23:30:00Z', 'datetime', column, { timeZone: 'Asia/Tokyo' })).toBe('02.03. 08:30');
});

test.each([
  [1234.5, 'decimal', 'R,0.2', '1,234.50'],
  [1234.5, 'decimal', '~,0.0', '1235'],
  [7, 'integer', '3.0C', '007'],
  [1250, 'integer', '0.-2', '1300'],
  [5, 'integer', '$', '$5.00'],
  [3725.5, 'decimal', 'H', '1:02:05.5'],
  ['o’neil 2nd McRAE-smith', 'text', 't', 'O’neil 2nd Mcrae-Smith'],
  ['straße', 'text', 'U', 'STRASSE'],
  [false, 'boolean', 'Y', 'N'],
  [false, 'boolean', 'X', ''],
  [true, 'boolean', 'b[ja, nein]U', 'JA'],
  [null, 'decimal?', 'n[n/a]U', 'n/a'],
  ['1957-09-22', 'date', 'c[pink]d[%b %-d, %Y]C', 'Sep 22, 1957'],
])('%s as %s with the directives %s', async (value, type, directives, text) => {
  expect(await shown(value, type, directives)).toBe(text);
});

test('directives are a shorthand for keys, and keys beat them', async () => {
  const lookOf = async (column) => {
    const { display: _, ...look } = (await probe([{ n: 1 }], { columns: { n: column } })).of('body')[0].looks[0];
    return look;
  };
  const keys = {
    align: 'center',
    bold: true,
    italic: true,
    underline: true,
    color: '#f00',
    fill: 'Yellow',
    format: { pad: 2, scale: 1 },
  };
  expect(await lookOf('C B I _ c[red.#ffff00] 2.1')).toEqual(await lookOf(keys));
  expect(await lookOf({ directives: 'BR0.3', bold: false })).toMatchObject({
    bold: false,
    align: 'right',
    format: { scale: 3 },
  });
});

test('a boolean’s two colours give way to a later style key by key', async () => {
  const rows = [{ ok: true }, { ok: false }, { ok: null }, { ok: true }, { ok: true }];
  const stylist = (_row, index) => [0, 0, 0, { fill: '#eee' }, { color: 'blue' }][index] || null;
  const { of } = await probe(rows, { columns: { ok: 'c[green.white,red]' }, stylist });
  expect(of('body').map(({ looks: [{ color, fill }] }) => [color, fill])).toEqual([
    ['#008000', '#ffffff'],
    ['#ff0000', undefined],
    [undefined, undefined],
    ['#008000', '#eeeeee'],
    ['#0000ff', '#ffffff'],
  ]);
});

test.each(['Z', 'R5', 'c[reddish]', 'c[red', 'b[yes]', 'd[%Q]', 'd[soon]', '0.999', '*'])(
  'the directives %s are refused',
  async (bad) => {
    const { code, message } = await failure(render([{ n: 1 }], 'text', { columns: { n: bad } }));
    expect(code).toBe('INVALID_OPTIONS');
    expect(message).toContain(`"columns.n" has "${bad.replace(/^R/, '')}", which is no directive`);
  },
);

test('any string of directives gives a table or a plain error', () =>
  fc.assert(
    fc.asyncProperty(
      fc.string({ unit: fc.constantFrom(...'RLCuUtBI_~,$%HYTXbcdDn[].-0129 ', 'red', '%d') }),
      async (directives) => {
        const columns = { n: directives, d: directives, b: directives };
        const result = await render([{ n: 1.5, d: '2026-03-01', b: true }], 'html', { columns }).catch(
          (error) => error.code,
        );
        expect(result).toMatch(/^INVALID_OPTIONS$|<\/table>/);
      },
    ),
  ));

test('an unknown code in a pattern is named', async () => {
  const { message } = await failure(
    render([{ d: '2026-03-01' }], 'text', { columns: { d: { format: { date: '%d %Z' } } } }),
  );
  expect(message).toContain('"columns.d.format.date" has the unknown code %Z');
});
