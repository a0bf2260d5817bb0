import { Writable } from 'node:stream';
import { startTable } from 'tallypress';
import { expect, test, vi } from 'vitest';
import { lineWidths, looseEnds, shown, terminal } from './screen.ts';

function window(columns) {
  const stream = new Writable({
    write(chunk, _, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, terminal(columns), { text: '' });
}

test('live rows show at once, fill the window and follow its size', async () => {
  const out = window(30);
  const table = startTable(out, { live: true, text: { border: 'unicode' } });
  const add = async (row) => {
    out.text = '';
    await table.add(row);
    await vi.waitFor(() => expect(out.text).toContain(row.step));
    return out.text;
  };
  expect(lineWidths(await add({ step: 'a', ok: true }))).toEqual([30]);
  expect(shown(await add({ step: 'a longer step', ok: false }))).toEqual(['│ a longer step      │ false │']);
  out.columns = 44;
  const wider = shown(await add({ step: 'third', ok: true }));
  expect(wider.map(({ length }) => length)).toEqual([30, 44, 44, 44, 44]);
  expect(wider[2]).toMatch(/^│ step +│ ok +│$/);
  out.columns = 20;
  expect(lineWidths(await add({ step: 'fourth', ok: true }))).toEqual([20]);
  await table.finish();
  expect(looseEnds(out.text)).toEqual([]);
});

test('a live number that outgrows its column takes room from the text, not from beyond the window', async () => {
  const out = window(40);
  const table = startTable(out, { live: true, text: { border: 'unicode' } });
  for (const n of [1, 123456789012, 3]) await table.add({ step: 'a', n });
  await table.finish();
  expect(out.text).toContain('123456789012');
  expect(lineWidths(out.text)).toEqual([40]);
  expect(looseEnds(out.text)).toEqual([]);
});
