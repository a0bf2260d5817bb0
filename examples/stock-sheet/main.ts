// Exports objects to a sheet, and takes an edited copy back.
import { input, render, save, View } from 'tallypress';

interface Product {
  sku: string;
  name: string;
  price: number;
}

const products: Product[] = [
  { sku: '0041', name: 'Wood oil', price: 12.9 },
  { sku: '0042', name: 'Beeswax', price: 7.5 },
];

const Prices = new View({
  of: input<Product>(),
  columns: { SKU: 'sku', Name: 'name', Price: 'price' },
  types: { Price: { type: 'decimal', scale: 2 } },
  steps: (table) => table.sortBy('Name'),
  identity: 'SKU',
  editable: ['Price'],
  validate: (row) => row.Price <= 0 && 'the price must be above zero.',
  update: (product, { Price = product.price }) => Object.assign(product, { price: Price }),
  create: ({ SKU = '', Name = '', Price = 0 }) => products.push({ sku: SKU, name: Name, price: Price }),
});

await save(Prices.table(products), 'out/prices.xlsx');

const edited = { text: 'SKU;Name;Price\n0042;Beeswax;8,20\n0041;Wood oil;12,90\n0043;Linen cloth;3,00\n' };
const preview = await Prices.import(edited, { items: products, dryRun: true });
console.log(await render(preview.table, 'text', { title: 'Changes' }));

await Prices.import(edited, { items: products });
await save(Prices.table(products), 'out/prices.csv');
