import { TallypressError } from '../../../src/errors.js';
import { Decimal } from '../../../src/values/decimal.js';
import { currencyScale } from '../../../src/values/display.js';
import { type Amount, type CheckedInvoice, checkInvoice, type InvoiceData, type InvoiceDiscount } from './data.js';

/**
 * Every figure of an invoice, as exact digits with the currency's decimals. Rates are percentages.
 *
 * @example
 * const summary = ({ net, tax, total }: InvoiceFigures) => `${net} + ${tax} = ${total}`;
 */
export interface InvoiceFigures {
  /** The currency's decimals. */
  readonly scale: number;
  readonly lines: readonly {
    quantity: string;
    price: string;
    discountPercent: string;
    discount: string;
    taxRate: string;
    amount: string;
  }[];
  /** The sum of the lines. */
  readonly subtotal: string;
  /** Each discount off the whole, with its share at each tax rate. */
  readonly discounts: readonly {
    reason: string | undefined;
    percent: string | undefined;
    amount: string;
    shares: { taxRate: string; amount: string }[];
  }[];
  /** After discounts, before tax. */
  readonly net: string;
  readonly taxes: readonly { rate: string; base: string; amount: string }[];
  readonly tax: string;
  readonly total: string;
  readonly paid: string;
  readonly due: string;
}

const HUNDRED = Decimal.of(100);

const exact = (value: Amount) => (typeof value === 'number' ? Decimal.computed(value) : Decimal.of(value));
const sum = (values: Iterable<Decimal>) => [...values].reduce((total, value) => total.plus(value), Decimal.ZERO);
/** 19, '19.0' and '19.00' are one rate. */
const rateOf = (value: Amount) => String(Number(exact(value).toString()));

/**
 * Works out an invoice. Three things are rounded, each half away from zero to the currency's decimals:
 * a line's quantity times price, each discount, and the tax on the sum at each rate. All else is exact sums of those.
 *
 * @example
 * const { total, due } = calculateInvoice(invoice); // '2701.87'
 */
export function calculateInvoice(data: InvoiceData): InvoiceFigures {
  return figuresOf(checkInvoice(data));
}

export function figuresOf(invoice: CheckedInvoice): InvoiceFigures {
  const scale = currencyScale(invoice.currency);
  const money = (value: Decimal) => value.round(scale).toString();
  const percentOf = (base: Decimal, percent: Amount) => base.times(exact(percent)).dividedBy(HUNDRED, scale);
  const bases = new Map<string, Decimal>();
  const addTo = (rate: string, amount: Decimal) => bases.set(rate, amount.plus(bases.get(rate) ?? Decimal.ZERO));

  const lines = invoice.lines.map((line) => {
    const [quantity, price, percent] = [exact(line.quantity ?? 1), exact(line.price), line.discount ?? 0];
    const gross = quantity.times(price).round(scale);
    const [discount, taxRate] = [percentOf(gross, percent), rateOf(line.taxRate ?? invoice.taxRate ?? 0)];
    addTo(taxRate, gross.minus(discount));
    return {
      quantity: String(quantity),
      price: String(price),
      discountPercent: rateOf(percent),
      discount: money(discount),
      taxRate,
      amount: money(gross.minus(discount)),
    };
  });
  const subtotal = sum(bases.values());

  // Each discount is taken from the lines' sums, not from what the one before has left.
  const undiscounted = new Map(bases);
  const discounts = (invoice.discounts ?? []).map((discount, at) => {
    const affected = affectedBases(undiscounted, discount, at);
    const amount =
      discount.percent === undefined
        ? wholeUnits(discount.amount ?? 0, scale, `discounts[${at}].amount`)
        : percentOf(sum(affected.values()), discount.percent);
    const shares = shareOut(amount, affected, scale);
    for (const [rate, share] of shares) addTo(rate, share.negated());
    const left = sum([...bases].flatMap(([rate, base]) => (affected.has(rate) ? base : [])));
    if (amount.units > 0n && left.units < 0n) {
      const fault = `"discounts[${at}]" takes off ${money(amount)}, and only ${money(left.plus(amount))} is left to take it from`;
      throw new TallypressError(
        'INVALID_DATA',
        `Invalid invoice data: ${fault}. To pay money back, write a credit note.`,
      );
    }
    const percent = discount.percent === undefined ? undefined : rateOf(discount.percent);
    return {
      reason: discount.reason,
      percent,
      amount: money(amount),
      shares: shares.map(([taxRate, share]) => ({ taxRate, amount: money(share) })),
    };
  });

  const taxes = [...bases]
    .sort(([a], [b]) => Number(b) - Number(a))
    .map(([rate, base]) => ({ rate, base: money(base), amount: money(percentOf(base, rate)) }));
  const [net, tax, paid] = [
    sum(bases.values()),
    sum(taxes.map(({ amount }) => exact(amount))),
    wholeUnits(invoice.paid ?? 0, scale, 'paid'),
  ];
  const total = net.plus(tax);
  return {
    scale,
    lines,
    subtotal: money(subtotal),
    discounts,
    net: money(net),
    taxes,
    tax: money(tax),
    total: money(total),
    paid: money(paid),
    due: money(total.minus(paid)),
  };
}

function wholeUnits(value: Amount, scale: number, name: string): Decimal {
  const given = exact(value);
  if (given.round(scale).compare(given) === 0) return given.round(scale);
  throw new TallypressError(
    'INVALID_DATA',
    `Invalid invoice data: "${name}" is ${value}, and the currency has ${scale} decimals.`,
  );
}

function affectedBases(bases: Map<string, Decimal>, { taxRate }: InvoiceDiscount, at: number): Map<string, Decimal> {
  const affected = new Map([...bases].filter(([rate]) => taxRate === undefined || rate === rateOf(taxRate)));
  if (affected.size > 0) return affected;
  const which = taxRate === undefined ? '' : ` at ${taxRate}%`;
  throw new TallypressError(
    'INVALID_DATA',
    `Invalid invoice data: "discounts[${at}]" has no line${which} to be taken from.`,
  );
}

/** Splits an amount in proportion to the bases. Rounding the running total, and not each share, makes the shares add up. */
function shareOut(amount: Decimal, bases: Map<string, Decimal>, scale: number): [string, Decimal][] {
  const whole = sum(bases.values());
  let [covered, given] = [Decimal.ZERO, Decimal.ZERO];
  return [...bases].map(([rate, base]) => {
    covered = covered.plus(base);
    const before = given;
    given = whole.units === 0n ? amount : amount.times(covered).dividedBy(whole, scale);
    return [rate, given.minus(before)];
  });
}
