import type { PdfHelpers } from '../../../formatters/pdf/helper-types.js';
import { Controller, type Formatter, input } from '../../../index.js';
import { lazyPackage } from '../../../src/lazy.js';
import { shapedOption } from '../../../src/render/options.js';
import type { TextOptions } from '../../../src/render/painter.js';
import { shape } from '../../../src/shape.js';
import { addDays } from '../../../src/values/time.js';
import { type Language, languageOption, languageSettings } from '../language.js';
import {
  factFields,
  kindLabel,
  label,
  linesTable,
  type PreparedInvoice,
  partyLines,
  paymentTexts,
  postingsTable,
  termsText,
  totalFields,
} from './content.js';
import { checkInvoice, type InvoiceData } from './data.js';
import { facturXml } from './factur-x.js';
import { figuresOf } from './figures.js';
import { invoiceLabel } from './labels.js';
import { sepaText } from './sepa.js';

type F = Formatter<{ readonly language: Language }, PreparedInvoice>;

const uqr = lazyPackage<typeof import('uqr')>('uqr');

const LOGO = { width: 150, height: 44 };
const FIELD_ROOM = 19;

function prepare(data: InvoiceData): PreparedInvoice {
  const invoice = checkInvoice(data);
  const days = invoice.kind === 'creditNote' ? undefined : invoice.payment?.days;
  return {
    ...invoice,
    due: invoice.due ?? (days === undefined ? undefined : addDays(invoice.issued, days)),
    figures: figuresOf(invoice),
  };
}

/**
 * An invoice or a credit note, in every format. Extend it to override a stage.
 *
 * @example
 * await Invoice.save('2026-0142.pdf', { data: invoice, options: { language: 'de', facturX: true } });
 */
export const Invoice = new Controller({
  stages: ['header', 'parties', 'lines', 'totals', 'notes', 'payment', 'eInvoice'],
  data: input<InvoiceData>(),
  options: {
    language: languageOption,
    /** PDF: `true` embeds Factur-X XML made from the invoice, and `{ xml }` embeds yours. */
    facturX: shapedOption<boolean | { xml: string | Uint8Array }>(
      shape.either(
        shape.boolean,
        shape.oneOf('true', 'false'),
        shape.object({ xml: shape.either(shape.text, shape.bytes) }, ['xml']),
      ),
      'facturX',
    ),
  },
  setup: ({ data }) => prepare(data),
  template: ({ options, data, style }) => ({
    ...languageSettings(options.language),
    currency: data.currency,
    table: { fontSize: 9, padding: [5.5, 5], carryForward: 'running' },
    text: { fontSize: 9 },
    xlsx: { filter: false },
    metadata: {
      title: `${invoiceLabel(style, options.language, data.kind ?? 'invoice')} ${data.number}`,
      author: data.seller.name,
    },
    ...(wantsXml(options.facturX) && { pdf: { archive: 'PDF/A-3b' as const } }),
  }),
});

const wantsXml = (facturX: unknown) => Boolean(facturX) && facturX !== 'false';

/** Lines of text that form one block. */
function drawLines(f: F, lines: readonly (readonly [text: string, style?: TextOptions])[]): void {
  const given = lines.filter(([text]) => text !== '');
  for (const [at, [text, style]] of given.entries()) f.text(text, { ...style, tight: at < given.length - 1 });
}

function drawSeller(f: F, fontSize?: number): void {
  const { address, details } = partyLines(f, f.data.seller);
  drawLines(f, [
    [f.data.seller.name, { bold: true, color: f.template.text.accentColor, fontSize }],
    [[address.join(', '), ...details].filter(Boolean).join('\n'), { muted: true }],
  ]);
}

function drawBuyer(f: F): void {
  const { address, details } = partyLines(f, f.data.buyer);
  drawLines(f, [
    [label(f, f.data.kind === 'creditNote' ? 'creditTo' : 'billTo'), { muted: true }],
    [f.data.buyer.name, { bold: true }],
    [address.join('\n')],
    [details.join('\n'), { muted: true }],
  ]);
}

function drawPayment(f: F, { terms, account }: { terms: string; account: string }): void {
  drawLines(f, [[label(f, 'payment'), { bold: true }], [terms], [account, { muted: true }]]);
}

function drawLogo(f: F): void {
  if (f.data.logo) f.image(f.data.logo, { ...LOGO, alt: f.format === 'text' ? undefined : f.data.seller.name });
}

Invoice.formatter('*', {
  header(f) {
    drawLogo(f);
    f.heading(`${kindLabel(f)} ${f.data.number}`);
    drawSeller(f);
  },
  parties(f) {
    f.fields(factFields(f));
    drawBuyer(f);
  },
  lines: (f) => f.table(...linesTable(f)),
  totals: (f) => f.fields(totalFields(f), { align: 'right' }),
  notes(f) {
    const { taxExemption, notes, figures } = f.data;
    const exempt = figures.taxes.some(({ rate }) => rate === '0');
    for (const text of [exempt && taxExemption?.reason, notes]) if (text) f.text(text);
  },
  payment(f) {
    const texts = paymentTexts(f);
    if (texts) drawPayment(f, texts);
  },
});

Invoice.formatter(['csv', 'json'], { lines: (f) => f.table(postingsTable(f)) });

Invoice.formatter('html', {
  async payment(f, inherited) {
    await inherited();
    const code = sepaText(f.data, f.data.figures.due);
    if (code)
      f.image(Buffer.from(uqr().renderSVG(code, { ecc: 'M', border: 4 })), { width: 110, alt: label(f, 'scanToPay') });
  },
});

function drawLetterhead(f: F & PdfHelpers): void {
  const { heading, text } = f.template;
  const seller = () => {
    drawLogo(f);
    drawSeller(f, f.data.logo ? text.fontSize * 1.2 : heading.fontSize);
  };
  f.columns([seller, () => f.heading(kindLabel(f), { align: 'right' })], { widths: ['*', 170] });
}

Invoice.formatter('pdf', {
  header: drawLetterhead,
  parties: (f) =>
    f.padTop(26, () =>
      f.padBottom(16, () => f.columns([() => drawBuyer(f), () => f.fields(factFields(f), { align: 'right' })])),
    ),
  lines(f) {
    const [table, options] = linesTable(f);
    // The sum is for carrying from page to page. The totals stay on a page with the last line.
    return f.table(table, {
      ...options,
      totals: { amount: 'sum' },
      showTotal: false,
      roomAfter: totalFields(f).length * FIELD_ROOM + 16,
    });
  },
  payment(f) {
    const [texts, code] = [paymentTexts(f), sepaText(f.data, f.data.figures.due)];
    if (!texts) return;
    const words = () => drawPayment(f, texts);
    const beside = () =>
      f.columns([words, () => f.qrCode(code ?? '', { size: 76, align: 'right', alt: label(f, 'scanToPay') })], {
        widths: ['*', 76],
        align: 'middle',
      });
    f.pinToFoot(() =>
      f.box(code ? beside : words, { fill: f.template.table.groupTotalFill ?? undefined, padding: 12 }),
    );
  },
  eInvoice(f) {
    const { facturX } = f.options;
    if (typeof facturX === 'object') f.facturX(facturX.xml);
    else if (wantsXml(facturX))
      f.facturX(facturXml(f.data, f.data.figures, { discount: label(f, 'discount'), terms: termsText(f) }));
  },
});
