import type { ImageSource } from '../../../src/render/image.js';
import { faultsOf, rejectFaults, type Shape, shape } from '../../../src/shape.js';
import { isDigits } from '../../../src/values/decimal.js';
import { currencyShape } from '../../../src/values/regional.js';
import { day, withoutNulls, words } from '../shapes.js';
import { fractionFaults, inInvoiceUnits } from './units.js';

/** A number, or its digits as a string. */
export type Amount = number | string;

/**
 * The seller or the buyer on an invoice.
 *
 * @example
 * const buyer: Party = { name: 'Quay Books', address: '3 Harbour Row', city: 'Cork', country: 'IE' };
 */
export interface Party {
  name: string;
  /** The street, and any further lines. */
  address?: string | readonly string[];
  postcode?: string;
  city?: string;
  /** ISO 3166, such as `DE`. */
  country?: string;
  vatId?: string;
  email?: string;
  phone?: string;
}

/**
 * One thing that an invoice charges for.
 *
 * @example
 * const line: InvoiceLine = { description: 'Oak shelf', quantity: 4, price: '62.50' };
 */
export interface InvoiceLine {
  description: string;
  /** Shown quietly under the description. */
  detail?: string | null;
  /** By default 1. */
  quantity?: Amount | null;
  /** Such as `h` or `kg`. */
  unit?: string | null;
  /** For one unit, before tax. It may have more decimals than the currency. */
  price: Amount;
  /** In percent. */
  discount?: Amount | null;
  /** In percent. By default, the invoice's. */
  taxRate?: Amount | null;
}

/** Off the whole invoice. With no `taxRate` it is shared among all rates. */
export interface InvoiceDiscount {
  reason?: string;
  percent?: Amount;
  amount?: Amount;
  taxRate?: Amount;
}

/**
 * All that an invoice or a credit note says, before its figures are worked out.
 *
 * @example
 * const data: InvoiceData = {
 *   number: '2026-014',
 *   issued: '2026-03-02',
 *   currency: 'EUR',
 *   seller: { name: 'Alder Joinery' },
 *   buyer: { name: 'Quay Books' },
 *   lines: [{ description: 'Oak shelf', quantity: 4, price: '62.50' }],
 * };
 */
export interface InvoiceData {
  /** A credit note gives what is credited as positive amounts. */
  kind?: 'invoice' | 'creditNote';
  number: string;
  issued: string;
  /** By default, `payment.days` after `issued`. */
  due?: string;
  /** The day of delivery or service. */
  delivered?: string;
  /** The buyer's reference or order number. */
  reference?: string;
  /** The number of the invoice that this one corrects or credits. */
  corrects?: string;
  /** ISO 4217. It decides whether amounts have 0, 2 or 3 decimals. */
  currency: string;
  seller: Party;
  buyer: Party;
  logo?: ImageSource;
  /** A list, or a Table with these columns. A column that was read from `19%` counts as 19. */
  lines: Iterable<InvoiceLine>;
  /** In percent, for lines that have none. By default 0. Any percentage below 1 is written as text: `'0.9'`. */
  taxRate?: Amount;
  /** Why lines at 0% bear no tax. With none, they count as zero-rated. */
  taxExemption?: { kind: 'exempt' | 'reverseCharge' | 'intraCommunity' | 'export'; reason: string };
  discounts?: readonly InvoiceDiscount[];
  /** What has been paid already. */
  paid?: Amount;
  payment?: {
    days?: number;
    /** In place of the standard sentence. */
    terms?: string;
    iban?: string;
    bic?: string;
    /** What the payer should quote. By default, the invoice's number. */
    reference?: string;
    /** An invoice in euros with an IBAN gets a SEPA QR code unless this is false. */
    qrCode?: boolean;
  };
  /** Plain text, under the totals. */
  notes?: string;
}

export type CheckedInvoice = Omit<InvoiceData, 'lines'> & { lines: readonly InvoiceLine[] };

const isAmount = (value: unknown) => shape.number.accepts(value) || (typeof value === 'string' && isDigits(value));
const amount = shape.test('a number', isAmount);
const deduction = shape.test(
  'a number, 0 or more (a surcharge is a line)',
  (value) => isAmount(value) && Number(value) >= 0,
);
const percent: Shape = {
  ...shape.test('a percentage from 0 to 100', (value) => isAmount(value) && Number(value) >= 0 && Number(value) <= 100),
  inspect: fractionFaults,
};
const { text, object } = shape;

export const compactIban = (iban: string) => iban.replace(/\s/g, '').toUpperCase();

/** ISO 13616: with the first four characters moved to the end and letters as numbers, it leaves 1 modulo 97. */
function isIban(value: unknown): boolean {
  const iban = typeof value === 'string' ? compactIban(value) : '';
  if (!/^[A-Z]{2}\d\d[A-Z\d]{11,30}$/.test(iban)) return false;
  return BigInt([...iban.slice(4), ...iban.slice(0, 4)].map((each) => Number.parseInt(each, 36)).join('')) % 97n === 1n;
}

const party = object(
  {
    name: words,
    address: shape.either(text, shape.list(text)),
    postcode: text,
    city: text,
    country: shape.test(
      'a country code such as "DE"',
      (value) => typeof value === 'string' && /^[A-Z]{2}$/.test(value),
    ),
    vatId: text,
    email: text,
    phone: text,
  },
  ['name'],
);

const invoiceShape = object(
  {
    kind: shape.oneOf('invoice', 'creditNote'),
    number: words,
    issued: day,
    due: day,
    delivered: day,
    reference: text,
    corrects: text,
    currency: currencyShape,
    seller: party,
    buyer: party,
    logo: shape.anything,
    lines: shape.list(
      object(
        {
          description: words,
          detail: text,
          quantity: amount,
          unit: text,
          price: amount,
          discount: percent,
          taxRate: percent,
        },
        ['description', 'price'],
      ),
    ),
    taxRate: percent,
    taxExemption: object({ kind: shape.oneOf('exempt', 'reverseCharge', 'intraCommunity', 'export'), reason: words }, [
      'kind',
      'reason',
    ]),
    discounts: shape.list({
      ...object({}),
      inspect: (discount: InvoiceDiscount, path) => [
        ...(object({ reason: text, percent, amount: deduction, taxRate: percent }).inspect?.(discount as never, path) ??
          []),
        ...((discount.percent === undefined) === (discount.amount === undefined)
          ? [`"${path}" needs either a percent or an amount.`]
          : []),
      ],
    }),
    paid: amount,
    payment: object({
      days: shape.whole(0, 3650),
      terms: text,
      iban: shape.test('an IBAN whose check digits are right', isIban),
      bic: shape.test(
        'a BIC of 8 or 11 characters',
        (value) => typeof value === 'string' && /^[A-Z\d]{8}([A-Z\d]{3})?$/.test(value),
      ),
      reference: text,
      qrCode: shape.boolean,
    }),
    notes: text,
  },
  ['number', 'issued', 'currency', 'seller', 'buyer', 'lines'],
);

/** One error names everything that is wrong with the data. */
export function checkInvoice(data: InvoiceData): CheckedInvoice {
  const lines = inInvoiceUnits(data?.lines, 'lines', data?.currency);
  const discounts = inInvoiceUnits(data?.discounts, 'discounts', data?.currency);
  const invoice = withoutNulls(lines.rows ? { ...data, lines: lines.rows, discounts: discounts.rows } : data);
  const faults = [...faultsOf(invoiceShape, invoice ?? null, ''), ...lines.faults, ...discounts.faults];
  rejectFaults(faults, 'invoice data', 'INVALID_DATA');
  return invoice as CheckedInvoice;
}

export function addressLines({ address = [] }: Party): string[] {
  return [address]
    .flat()
    .flatMap((line) => line.split(/\r?\n/))
    .filter((line) => line.trim() !== '');
}
