import { invoiceOf, timeWarm } from '../warm.mjs';
import { pdfOf, tableOf } from './pdfmake-table.mjs';
import { output, records } from './shared.mjs';

const all = await records();
const data = invoiceOf(all.slice(1).map(([, , , , item, qty, price]) => ({ item, qty, price })));
const euros = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'EUR' });

function invoice({ number, issued, seller, buyer, lines }) {
  const address = ({ name, address, postcode, city }) => ({
    stack: [{ text: name, bold: true }, address, `${postcode} ${city}`],
  });
  const net = lines.reduce((sum, { quantity, price }) => sum + quantity * price, 0);
  const body = lines.map(({ description, quantity, price }) => [
    description,
    quantity,
    euros.format(price),
    euros.format(quantity * price),
  ]);
  const sums = Object.entries({ Subtotal: net, 'VAT 19%': net * 0.19, Total: net * 1.19 });
  return [
    { text: `Invoice ${number}`, fontSize: 19, bold: true },
    { columns: [address(seller), address(buyer), `Issued ${issued}`], margin: [0, 20] },
    tableOf([['Description', 'Quantity', 'Price', 'Amount'], ...body]),
    ...sums.map(([label, sum]) => ({ text: `${label} ${euros.format(sum)}`, alignment: 'right' })),
  ];
}

await timeWarm(() => pdfOf(process.argv[4] === 'invoice' ? invoice(data) : [tableOf(all)]).getBuffer(), output);
