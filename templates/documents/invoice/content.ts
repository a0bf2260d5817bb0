// What an invoice says, apart from where any format puts it.
import type { TableOptions } from '../../../src/layout/options.js';
import type { StyleRule } from '../../../src/layout/style/options.js';
import type { FieldInput } from '../../../src/render/fields.js';
import type { Formatter } from '../../../src/render/formatter.js';
import { Table } from '../../../src/table/table.js';
import { Decimal } from '../../../src/values/decimal.js';
import type { TypeSpec } from '../../../src/values/declared.js';
import type { ValueFormat } from '../../../src/values/value-format.js';
import type { Language } from '../language.js';
import { addressLines, type CheckedInvoice, compactIban, type Party } from './data.js';
import type { InvoiceFigures } from './figures.js';
import { type InvoiceLabel, invoiceLabel } from './labels.js';

/** The `f.data` of an invoice's hooks. */
export type PreparedInvoice = CheckedInvoice & { readonly figures: InvoiceFigures };

export type InvoiceContext = Pick<
  Formatter<{ readonly language: Language }, PreparedInvoice>,
  'options' | 'data' | 'template' | 'display'
>;

export const label = (f: InvoiceContext, key: InvoiceLabel, values?: Record<string, string>) =>
  invoiceLabel(f.template, f.options.language, key, values);

export const kindLabel = (f: InvoiceContext) => label(f, f.data.kind ?? 'invoice');

const fraction = (percent: string) => Decimal.of(`${percent}e-2`).toString();
const negated = (amount: string) => Decimal.of(amount).negated().toString();
const DAY = { type: 'date', format: { date: 'medium' } } as const;

/** Countries whose addresses put the postcode after the city. */
const POSTCODE_LAST = new Set(['US', 'CA', 'GB', 'IE', 'AU', 'NZ', 'IN', 'JP', 'ZA']);

export function partyLines(f: InvoiceContext, party: Party): { address: string[]; details: string[] } {
  const { postcode, city, country, vatId, email, phone } = party;
  const place = (POSTCODE_LAST.has(country ?? '') ? [city, postcode] : [postcode, city]).filter(Boolean).join(' ');
  const abroad =
    country &&
    f.data.seller.country !== f.data.buyer.country &&
    new Intl.DisplayNames(f.template.locale, { type: 'region' }).of(country);
  const given = (lines: (string | false | undefined)[]) => lines.filter((line): line is string => Boolean(line));
  return {
    address: given([...addressLines(party), place, abroad]),
    details: given([given([email, phone]).join(' · '), vatId && label(f, 'vatId', { id: vatId })]),
  };
}

export function factFields(f: InvoiceContext): FieldInput[] {
  return (['number', 'issued', 'delivered', 'due', 'reference', 'corrects'] as const)
    .filter((key) => f.data[key])
    .map((key) => ({
      label: label(f, key),
      value: f.data[key],
      ...(key === 'issued' || key === 'delivered' || key === 'due' ? DAY : { type: 'text' }),
    }));
}

/** `decimal` unless some value is too long for it. */
function numberType(digits: readonly (string | null)[], leastScale = 0): TypeSpec {
  const values = digits.flatMap((each) => (each === null ? [] : Decimal.of(each)));
  const scale = values.reduce((most, value) => Math.max(most, value.scale), leastScale);
  return { type: values.every((value) => value.toExactNumber() !== undefined) ? 'decimal?' : 'bigdecimal?', scale };
}

type Figures = Record<string, string | null>;

function typedTable(rows: Figures[], scale: number): Table {
  const column = (name: string) => rows.map((row) => row[name] ?? null);
  const quantities = column('quantity');
  const types = {
    description: 'text?',
    detail: 'text?',
    // As a float, each quantity shows its own decimals: 1 beside 11.5.
    quantity: quantities.every((each) => each === null || Decimal.of(each).toExactNumber() !== undefined)
      ? 'float?'
      : numberType(quantities),
    unit: 'text?',
    price: numberType(column('price'), scale),
    discount: numberType(column('discount')),
    taxRate: numberType(column('taxRate')),
    amount: numberType(column('amount'), scale),
  } as const;
  return Table.from(rows, { types }) as unknown as Table;
}

function lineRows({ lines, figures }: PreparedInvoice) {
  return figures.lines.map(({ quantity, price, discountPercent, taxRate, amount }, at) => ({
    description: lines[at]?.description ?? null,
    detail: lines[at]?.detail ?? null,
    quantity,
    unit: lines[at]?.unit ?? null,
    price,
    discount: discountPercent === '0' ? null : discountPercent,
    taxRate,
    amount,
  }));
}

/** The decimals that a figure needs. An endless fraction, such as a third, is cut to four that count. */
function placesFor(value: number | string): number {
  const { units, scale } = Decimal.of(String(Decimal.of(value)).replace(/(\.\d*?)0+$/, '$1'));
  const leadingZeros = Math.max(0, scale - String(units).replace('-', '').length);
  return scale > 10 ? Math.min(scale, leadingZeros + 4) : scale;
}

/** Shows each figure with its own decimals, so that one price of 0.0042 does not make another 85.0000. */
function ownPlaces(rows: Figures[], column: string, format: ValueFormat, least: number): StyleRule[] {
  const places = (value: unknown) => Math.max(least, placesFor(value as string));
  return [...new Set(rows.map((row) => places(row[column] ?? 0)))].map((scale) => ({
    column,
    when: (value: unknown) => places(value) === scale,
    format: { ...format, scale },
  }));
}

/** The lines for people, without the columns that would be empty. */
export function linesTable(f: InvoiceContext): [Table, TableOptions] {
  const { currency, figures } = f.data;
  const rows = lineRows(f.data).map((row) => ({
    ...row,
    discount: row.discount && fraction(row.discount),
    taxRate: fraction(row.taxRate),
  }));
  const has = {
    unit: rows.some((row) => row.unit),
    discount: rows.some((row) => row.discount),
    taxRate: figures.taxes.some(({ rate }) => rate !== '0'),
  };
  const formats = {
    description: undefined,
    quantity: { style: 'number' },
    unit: undefined,
    price: { currency },
    discount: 'percent',
    taxRate: 'percent',
    amount: { currency },
  } as const;
  const names = (Object.keys(formats) as (keyof typeof formats)[]).filter(
    (name) => has[name as keyof typeof has] ?? true,
  );
  const columns = names.map((name) => [
    name,
    { title: label(f, name), format: formats[name], ...(name === 'description' && { detail: 'detail' }) },
  ]);
  const styles = [
    ...ownPlaces(rows, 'quantity', formats.quantity, 0),
    ...ownPlaces(rows, 'price', formats.price, figures.scale),
  ];
  return [typedTable(rows, figures.scale).select(...names, 'detail'), { columns: Object.fromEntries(columns), styles }];
}

/** The lines for programs, then each discount and tax as a row, so that `amount` adds up to the total. Rates are as in the data: 19. */
export function postingsTable(f: InvoiceContext): Table {
  const { number, currency, figures } = f.data;
  const rows = [
    ...lineRows(f.data).map((row) => ({ kind: 'line', ...row })),
    ...figures.discounts.flatMap(({ reason, shares }) =>
      shares.map(({ taxRate, amount }) => ({
        kind: 'discount',
        description: reason ?? label(f, 'discount'),
        taxRate,
        amount: negated(amount),
      })),
    ),
    ...figures.taxes
      .filter(({ rate }) => rate !== '0')
      .map(({ rate, amount }) => ({
        kind: 'tax',
        description: label(f, 'tax', { rate: percentText(f, rate) }),
        taxRate: rate,
        amount,
      })),
  ];
  return typedTable(
    rows.map((row) => ({ invoice: number, currency, ...row })),
    figures.scale,
  );
}

const percentText = (f: InvoiceContext, percent: string) =>
  f.display(fraction(percent), { type: 'bigdecimal', format: 'percent' });

/** Brackets keep the rate apart from a reason that ends in a number. */
function discountText(f: InvoiceContext, reason: string | undefined, percent: string | undefined): string {
  if (percent === undefined) return reason ?? label(f, 'discount');
  return reason ? `${reason} (${percentText(f, percent)})` : `${label(f, 'discount')} ${percentText(f, percent)}`;
}

export function totalFields(f: InvoiceContext): FieldInput[] {
  const { figures, currency, kind } = f.data;
  const money = { type: 'bigdecimal', scale: figures.scale, format: { currency } } as const;
  const row = (text: string, value: string): FieldInput => ({ label: text, value, ...money });
  const taxes = figures.taxes.some(({ rate }) => rate !== '0') ? figures.taxes : [];
  const prepaid = Number(figures.paid) !== 0;
  return [
    row(label(f, 'subtotal'), figures.subtotal),
    ...figures.discounts.map(({ reason, percent, amount }) => row(discountText(f, reason, percent), negated(amount))),
    ...(figures.discounts.length > 0 && taxes.length > 0 ? [row(label(f, 'net'), figures.net)] : []),
    ...taxes.map(({ rate, base, amount }) =>
      row(
        label(f, taxes.length > 1 ? 'taxOn' : 'tax', { rate: percentText(f, rate), base: f.display(base, money) }),
        amount,
      ),
    ),
    ...(prepaid ? [row(label(f, 'total'), figures.total), row(label(f, 'paid'), negated(figures.paid))] : []),
    { ...row(label(f, kind === 'creditNote' ? 'amountCredited' : 'amountDue'), figures.due), bold: true },
  ];
}

export function termsText(f: InvoiceContext): string {
  const { payment = {}, due, number } = f.data;
  if (!payment.terms && !isPayable(f.data)) return label(f, f.data.kind === 'creditNote' ? 'creditNote' : 'paid');
  return (
    payment.terms ??
    label(f, due ? 'payBy' : 'payNow', { due: f.display(due, DAY), reference: payment.reference ?? number })
  );
}

const isPayable = ({ kind, figures }: PreparedInvoice) => kind !== 'creditNote' && Number(figures.due) > 0;

/** The words of the payment block, or nothing if the invoice has none. */
export function paymentTexts(f: InvoiceContext): { terms: string; account: string } | undefined {
  const { payment, due } = f.data;
  if (!payment?.terms && !(isPayable(f.data) && (payment || due))) return undefined;
  const { iban, bic } = payment ?? {};
  const account = [
    iban && label(f, 'iban', { iban: compactIban(iban).replace(/.{4}(?=.)/g, '$& ') }),
    bic && label(f, 'bic', { bic }),
  ];
  return { terms: termsText(f), account: account.filter(Boolean).join(' · ') };
}
