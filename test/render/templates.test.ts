import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, defineFormat, defineTemplate, render, save, Table } from 'tallypress';
import { shape } from 'tallypress/format';
import { describe, expect, onTestFinished, test } from 'vitest';
import { draw, failure } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { FIVE, shownLines } from '../support/formats.ts';

async function resolved(call, controller = new Controller({ stages: [] })) {
  let style;
  await controller
    .extend()
    .formatter('*', { prepare: (f) => (style = f.template) })
    .render('text', call);
  return style;
}

describe('templates', () => {
  test('the call beats the template, which beats its base, key by key', async () => {
    defineTemplate('lower', { page: { size: 'A5', layout: 'landscape', margins: 20 }, locale: 'fr-FR' });
    const upper = defineTemplate('upper', { base: 'lower', page: { size: 'A3', margins: { top: 5 } } });
    for (const template of ['upper', upper, { base: upper }]) {
      expect(await resolved({ template, locale: 'de-DE' })).toMatchObject({
        locale: 'de-DE',
        page: { size: 'A3', layout: 'landscape', margins: { top: 5, left: 20 } },
      });
    }
  });

  test('the last definition wins, and may build on the one before', async () => {
    defineTemplate('twice', { currency: 'EUR' });
    defineTemplate('child', { base: 'twice' });
    defineTemplate('twice', { base: 'twice', locale: 'it-IT' });
    expect(await resolved({ template: 'child' })).toMatchObject({ currency: 'EUR', locale: 'it-IT' });
  });

  test("a house style reaches every template but `false`, and yields to a controller's own", async () => {
    onTestFinished(() => void defineTemplate('default', { base: false }));
    defineTemplate('default', { currency: 'CHF', table: { fontSize: 11 } });
    const Own = new Controller({ stages: [], template: { table: { fontSize: 12 } } });
    expect((await resolved({ template: 'ledger' })).currency).toBe('CHF');
    expect((await resolved({ template: false })).currency).toBe('USD');
    expect((await resolved({}, Own)).table.fontSize).toBe(12);
    expect((await resolved({ template: 'compact' }, Own)).table.fontSize).toBe(7.5);
  });

  test('a nested render takes the outer style, and gives it back', async () => {
    const Inner = new Controller({ stages: ['a'] }).formatter('*', { a: (f) => f.text(f.display(1234.5)) });
    const text = await draw(
      'text',
      async (f) => {
        await f.render(Inner);
        await f.render(Inner, { locale: 'en-US' });
        await f.table([{ n: 1234.5 }], { showHeader: false });
      },
      { locale: 'de-DE' },
    );
    expect(await shownLines('text', text)).toEqual(['1.234,5', '1,234.5', '1.234,5']);
  });

  test.each([
    [() => resolved({ template: 'compcat' }), 'UNKNOWN_TEMPLATE', 'Did you mean "compact"?'],
    [() => defineTemplate('x', { base: 'none' }), 'UNKNOWN_TEMPLATE', 'default, compact, ledger, formal'],
    [() => defineTemplate('x', { table: { fontsize: 9 } }), 'INVALID_TEMPLATE', 'Did you mean "fontSize"?'],
    [() => resolved({ template: { csv: { total: true } } }), 'INVALID_TEMPLATE', 'Did you mean "totals"?'],
    [() => resolved({ template: { labels: { totl: 'Sum' } } }), 'INVALID_TEMPLATE', 'Did you mean "total"?'],
    [() => resolved({ locale: 'xx-YY' }), 'INVALID_OPTIONS', 'a locale'],
    [() => resolved({ timeZone: 'Mars/Olympus' }), 'INVALID_OPTIONS', 'a time zone'],
    [() => resolved({ text: { color: 'red;}</style>' } }), 'INVALID_OPTIONS', 'a colour'],
  ])('%s is refused', async (call, code, message) => {
    expect(await failure(call)).toMatchObject({ code, message: expect.stringContaining(message) });
  });

  test('bases that lead back to themselves are refused', async () => {
    defineTemplate('egg', {});
    defineTemplate('hen', { base: 'egg' });
    expect(
      (
        await failure(async () => {
          defineTemplate('egg', { base: 'hen' });
          await resolved({ template: 'egg' });
        })
      ).message,
    ).toContain('based on itself');
  });

  test.each(['compact', 'ledger', 'formal'])('%s shows the same figures in every format', async (template) => {
    for (const format of FIVE) {
      expect(await shownLines(format, await render([{ a: 'x', b: 2.5 }], format, { template }))).toContain('x 2.5');
    }
  });

  test('every printed word comes from labels', async () => {
    const labels = { total: 'T', groupTotal: 'G {group}', blankGroup: 'B', true: 'Y', pageOf: '{page}/{pages}' };
    const grouping = Table.from([{ g: null, ok: true, n: 1 }]).groupBy('g');
    expect(await shownLines('pdf', await render(grouping, 'pdf', { labels, totals: { n: 'sum' } }))).toEqual([
      'ok n',
      'B',
      'Y 1',
      'G B 1',
      'T 1',
      '1/1',
    ]);
  });
});

describe('defineFormat', () => {
  const lines = defineFormat('lines', {
    extensions: ['lines'],
    settings: { defaults: { glue: '|' }, shapes: { glue: shape.text } },
    open: (context) => ({
      helpers: { stamp: () => context.write('stamp\n') },
      async table({ bands }) {
        for await (const band of bands) {
          if (band.kind === 'rows') for (const row of band.texts) context.write(`${row.join(context.settings.glue)}\n`);
          if (band.kind === 'total') context.write(`${band.label} ${band.cells[1].text}\n`);
        }
      },
    }),
  });
  const rows = [{ a: 'x', b: 1000.5 }];

  test('a new format works by name, by value and by extension, with its own section and helpers', async () => {
    expect(await render(rows, 'lines', { title: 'skipped', totals: { b: 'sum' } })).toBe('x|1,000.5\nTotal 1,000.5\n');
    expect(await render(rows, lines, { template: { lines: { glue: '~' } } })).toBe('x~1,000.5\n');
    const path = join(folder(), 'out.LINES');
    await save(rows, path);
    expect(readFileSync(path, 'utf8')).toBe('x|1,000.5\n');
    expect(await draw('lines', (f) => f.stamp())).toBe('stamp\n');
  });

  test("a format cannot take a section's name", async () => {
    expect((await failure(() => defineFormat('page', { open() {} }))).code).toBe('INVALID_DEFINITION');
  });
});
