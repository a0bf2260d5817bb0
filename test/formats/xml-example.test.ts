import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SaxesParser } from 'saxes';
import { render } from 'tallypress';
import { expect, test } from 'vitest';
import '../../examples/xml-format/xml.ts';
import { failure, node, root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';

/** Every element in order, with its attributes and its own text. The parser throws on what is not well formed. */
function elementsOf(xml) {
  const [all, open, parser] = [[], [], new SaxesParser()];
  parser.on('opentag', ({ name, attributes }) => {
    open.push({ tag: name, ...attributes, text: '' });
    all.push(open.at(-1));
  });
  parser.on('text', (text) => open.length > 0 && Object.assign(open.at(-1), { text: open.at(-1).text + text }));
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return all;
}

test('the example saves XML with its groups, totals, setting and helper', async () => {
  const cwd = folder();
  const run = await node([root('node_modules/jiti/lib/jiti-cli.mjs'), root('examples/xml-format/main.ts')], { cwd });
  expect(run).toMatchObject({ status: 0, stderr: '' });
  const all = elementsOf(readFileSync(join(cwd, 'out/orders.xml'), 'utf8'));
  expect(all[0].tag).toBe('orders');
  expect(
    all
      .filter(({ tag }) => tag === 'group')
      .map(({ name }) => name)
      .sort(),
  ).toEqual(['Hull', 'Leeds']);
  expect(all.map(({ text }) => text)).toEqual(expect.arrayContaining(['Nuts & bolts', 'Washers <8 mm', '£1,240.60']));
  expect(all.slice(-3)).toMatchObject([
    { label: 'Total' },
    { column: 'amount', value: '1550.60', text: '£1,550.60' },
    { tag: 'note', text: 'Amounts are net of tax.' },
  ]);
});

test('data stays text, and what XML cannot hold is an error', async () => {
  const text = '</cell>]]> "&amp;"\r\n\t👩‍💻';
  const cell = elementsOf(await render([{ [text]: text }], 'xml')).at(-1);
  expect(cell).toEqual({ tag: 'cell', column: text, value: text, text });
  expect((await failure(render([{ a: '\u0001' }], 'xml'))).code).toBe('INVALID_VALUE');
});
