import { render, Table } from 'tallypress';
import { expect, test } from 'vitest';

test.each([
  ['unit_price', 'Unit price'],
  ['unitPrice', 'Unit price'],
  ['cost per visitor', 'Cost per visitor'],
  ['größe_cm', 'Größe cm'],
  ['iPhone sales', 'iPhone sales'],
  ['µg per litre', 'µg per litre'],
])('the label of the column %s is %s', async (name, label) => {
  const text = await render(Table.from([{ [name]: 1 }]), 'text', { template: { column: { titles: 'label' } } });
  expect(text).toContain(label);
});
