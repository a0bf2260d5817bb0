import { labeller, type Translations } from '../language.js';

const LABELS = {
  invoice: ['Invoice', 'Rechnung', 'Facture', 'Factura'],
  creditNote: ['Credit note', 'Gutschrift', 'Avoir', 'Nota de crédito'],
  billTo: ['Bill to', 'Rechnung an', 'Facturé à', 'Facturar a'],
  creditTo: ['Credit to', 'Gutschrift für', 'Client', 'Cliente'],
  vatId: ['VAT ID {id}', 'USt-IdNr. {id}', 'N° TVA {id}', 'NIF-IVA {id}'],
  number: ['Number', 'Nummer', 'Numéro', 'Número'],
  issued: ['Issued', 'Datum', 'Date', 'Fecha'],
  delivered: ['Delivered', 'Leistungsdatum', 'Livraison', 'Entrega'],
  due: ['Due', 'Fällig', 'Échéance', 'Vencimiento'],
  reference: ['Your reference', 'Ihre Referenz', 'Votre référence', 'Su referencia'],
  corrects: ['For invoice', 'Zu Rechnung', 'Facture d’origine', 'Factura original'],
  description: ['Description', 'Beschreibung', 'Désignation', 'Descripción'],
  quantity: ['Qty', 'Menge', 'Qté', 'Cant.'],
  unit: ['Unit', 'Einheit', 'Unité', 'Unidad'],
  price: ['Unit price', 'Einzelpreis', 'Prix unitaire', 'Precio'],
  discount: ['Discount', 'Rabatt', 'Remise', 'Descuento'],
  taxRate: ['Tax', 'USt.', 'TVA', 'IVA'],
  amount: ['Amount', 'Betrag', 'Montant', 'Importe'],
  subtotal: ['Subtotal', 'Zwischensumme', 'Sous-total', 'Subtotal'],
  net: ['Net total', 'Nettobetrag', 'Total HT', 'Base imponible'],
  tax: ['VAT {rate}', 'USt. {rate}', 'TVA {rate}', 'IVA {rate}'],
  taxOn: ['VAT {rate} on {base}', 'USt. {rate} auf {base}', 'TVA {rate} sur {base}', 'IVA {rate} sobre {base}'],
  total: ['Total', 'Gesamtbetrag', 'Total TTC', 'Total'],
  paid: ['Paid', 'Bereits gezahlt', 'Déjà réglé', 'Pagado'],
  amountDue: ['Amount due', 'Zu zahlen', 'Net à payer', 'Total a pagar'],
  amountCredited: ['Amount credited', 'Gutschriftsbetrag', 'Montant de l’avoir', 'Importe abonado'],
  payment: ['Payment', 'Zahlung', 'Règlement', 'Pago'],
  payBy: [
    'Please pay by {due}, quoting {reference}.',
    'Bitte zahlen Sie bis zum {due} unter Angabe von {reference}.',
    'Merci de régler au plus tard le {due}, en rappelant la référence {reference}.',
    'Rogamos efectúe el pago hasta el {due}, indicando la referencia {reference}.',
  ],
  payNow: [
    'Payment is due on receipt. Please quote {reference}.',
    'Zahlbar sofort, unter Angabe von {reference}.',
    'Payable à réception, en rappelant la référence {reference}.',
    'Pagadero a la recepción, indicando la referencia {reference}.',
  ],
  iban: ['IBAN {iban}', 'IBAN {iban}', 'IBAN {iban}', 'IBAN {iban}'],
  bic: ['BIC {bic}', 'BIC {bic}', 'BIC {bic}', 'BIC {bic}'],
  scanToPay: ['Scan to pay', 'Zum Bezahlen scannen', 'Scanner pour payer', 'Escanee para pagar'],
} satisfies Translations<string>;

export type InvoiceLabel = keyof typeof LABELS;

export const invoiceLabel = labeller('invoice', LABELS);

declare module '../../../src/render/template-style.js' {
  interface Labels {
    invoice?: Partial<Record<InvoiceLabel, string>>;
  }
}
