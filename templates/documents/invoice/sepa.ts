import { type CheckedInvoice, compactIban } from './data.js';

/** What the EPC's guideline for credit transfer QR codes (EPC069-12) allows. */
const [MOST_BYTES, MOST_EUROS] = [331, 999_999_999.99];

/** The text of the QR code that fills in a banking app's transfer form, if the invoice can have one. */
export function sepaText(
  { kind, currency, seller, number, payment = {} }: CheckedInvoice,
  due: string,
): string | undefined {
  const { iban, bic = '', reference = number, qrCode = true } = payment;
  if (
    !iban ||
    !qrCode ||
    kind === 'creditNote' ||
    currency !== 'EUR' ||
    !(Number(due) > 0 && Number(due) <= MOST_EUROS)
  )
    return undefined;
  const field = (text: string, most: number) => [...text.replace(/\s+/g, ' ').trim()].slice(0, most).join('');
  // A creditor reference (ISO 11649) has a field of its own. Any other is free text, one line further down.
  const structured = /^RF\d\d[A-Z\d]{1,21}$/.test(compactIban(reference));
  const remittance = structured ? [compactIban(reference)] : ['', field(reference, 140)];
  const text = [
    'BCD',
    '002',
    '1',
    'SCT',
    bic,
    field(seller.name, 70),
    compactIban(iban),
    `EUR${due}`,
    '',
    ...remittance,
  ].join('\n');
  return Buffer.byteLength(text) <= MOST_BYTES ? text : undefined;
}
