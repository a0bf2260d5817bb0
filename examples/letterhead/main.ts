// One letterhead, shared by two controllers.
import { Controller, defineMixin, input, Table } from 'tallypress';

const logo = new URL('../invoice/logo.svg', import.meta.url);

const letterhead = defineMixin({
  format: 'pdf',
  options: input<{ company: string }>(),
  helpers: {
    signOff(role: string) {
      this.keepTogether(() =>
        this.padTop(12, () => this.formField(`${role}, ${this.options.company}`, { width: 200, height: 34 })),
      );
    },
  },
  hooks: {
    prepare(f) {
      const name = (fontSize: number) =>
        f.text(f.options.company, { bold: true, fontSize, color: f.template.text.accentColor });
      f.pageHeader((page) => {
        if (page.first)
          f.columns([() => f.image(logo, { height: 36 }), () => name(16)], {
            widths: [36, '*'],
            gap: 10,
            align: 'middle',
          });
        else name(9);
        f.rule();
      });
      f.pageFooter((page) =>
        f.text(`${f.options.company} · Werkhof 7, Leipzig · ${page.label}`, {
          muted: true,
          fontSize: 8,
          align: 'center',
        }),
      );
    },
  },
});

const Quote = new Controller({ stages: ['letter'], options: { company: 'text', customer: 'text' } }).formatter(
  'pdf',
  {
    letter(f) {
      f.heading('Quotation', { subtitle: `For ${f.options.customer}` });
      f.markdown(`We are glad to offer the work below. The prices are **firm for 30 days** and include:

- delivery within *50 km*
- fitting, on a day of your choice
  1. we measure
  2. we build and fit

| Work | Days | Price |
|:--|--:|--:|
| Counter in **oak** | 6 | €2,840.00 |
| Six shelves | 1 | €447.00 |

> Our [terms](https://example.com/terms) apply.`);
      f.tickBox('I accept this quotation');
      f.tickBox('Keep me informed', true);
      f.signOff('Sales');
    },
  },
  { mixins: [letterhead] },
);

const DeliveryNote = new Controller({
  stages: ['items', 'receipt'],
  data: input<Table>(),
  options: { company: 'text', order: 'text' },
}).formatter(
  'pdf',
  {
    async items(f) {
      f.columns([
        () => f.heading('Delivery note', { subtitle: `Order ${f.options.order}` }),
        () => f.qrCode(f.options.order, { size: 56, align: 'right' }),
      ]);
      await f.table(f.data, { totals: { Pieces: 'sum' } });
    },
    receipt(f) {
      f.columns([() => f.formField('Received by', { style: 'box' }), () => f.formField('Date', { style: 'box' })]);
      f.signOff('Driver');
    },
  },
  { mixins: [letterhead] },
);

const company = 'Fernhill Joinery';
const boards = Array.from({ length: 45 }, (_, at) => ({ Item: `Oak board, ${60 + 5 * at} cm`, Pieces: 1 + (at % 4) }));

await Quote.save('out/quote.pdf', { options: { company, customer: 'Café Morgenröte' } });
await DeliveryNote.save('out/delivery-note.pdf', { options: { company, order: 'PO 88412' }, data: Table.from(boards) });
