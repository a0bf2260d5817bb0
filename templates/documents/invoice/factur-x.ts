import { escapeMarkup } from '../../../src/escape.js';
import { rejectFaults } from '../../../src/shape.js';
import { Decimal } from '../../../src/values/decimal.js';
import { addressLines, type CheckedInvoice, compactIban, type InvoiceLine, type Party } from './data.js';
import type { InvoiceFigures } from './figures.js';

type Xml = { readonly xml: string };
type Child = Xml | undefined | false | '' | Child[];

/** An element with children, in the order that the schema demands. */
function node(name: string, ...children: Child[]): Xml {
  const inner = (children as unknown[]).flat(3).flatMap((child) => (child ? (child as Xml).xml : []));
  const tag = name.includes(':') ? name : `ram:${name}`;
  return { xml: inner.length === 0 ? `<${tag}/>` : `<${tag}>\n${inner.join('\n')}\n</${tag}>` };
}

/** An element with text, or nothing when there is none. */
function leaf(name: string, text: string | null | undefined, attributes = ''): Xml | undefined {
  const tag = name.includes(':') ? name : `ram:${name}`;
  const writable = text?.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, ' ');
  return writable ? { xml: `<${tag}${attributes && ` ${attributes}`}>${escapeMarkup(writable)}</${tag}>` } : undefined;
}

const date = (name: string, day: string) =>
  node(name, leaf('udt:DateTimeString', day.replaceAll('-', ''), 'format="102"'));
const allowance = node('ChargeIndicator', leaf('udt:Indicator', 'false'));

/** UNTDID 5305. */
const EXEMPTIONS = { exempt: 'E', reverseCharge: 'AE', intraCommunity: 'K', export: 'G' };

/** UN/ECE Recommendation 20. Any other unit counts as "one". */
const UNITS = new Map(
  Object.entries({
    HUR: 'h hr hrs hour hours std heure heures hora horas',
    MIN: 'min minute minutes',
    DAY: 'd day days tag tage jour jours día días',
    WEE: 'week weeks',
    MON: 'month months monat monate mois mes meses',
    ANN: 'year years',
    H87: 'pc pcs piece pieces stk stück',
    KGM: 'kg',
    GRM: 'g',
    TNE: 't',
    MTR: 'm',
    KMT: 'km',
    MTK: 'm2 m²',
    MTQ: 'm3 m³',
    LTR: 'l',
    KWH: 'kwh',
  }).flatMap(([code, names]) => [code.toLowerCase(), ...names.split(' ')].map((name) => [name, code] as const)),
);

/** What EN 16931 requires beyond a printable invoice, by the numbers of its rules. */
function assertComplete(
  { seller, buyer, lines, taxExemption, delivered, currency }: CheckedInvoice,
  figures: InvoiceFigures,
): void {
  const kind = figures.taxes.some(({ rate }) => rate === '0') ? taxExemption?.kind : undefined;
  const prefixed = ({ vatId }: Party) => vatId === undefined || /^[A-Z]{2}/.test(vatId);
  const rules: [met: unknown, fault: string][] = [
    [seller.country, '"seller.country" is missing (BR-09).'],
    [buyer.country, '"buyer.country" is missing (BR-11).'],
    [seller.vatId, '"seller.vatId" is missing (BR-CO-26).'],
    [prefixed(seller) && prefixed(buyer), "A VAT ID must start with its country's code (BR-CO-09)."],
    [lines.length > 0, '"lines" is empty (BR-16).'],
    [figures.scale <= 2, `Amounts may have two decimals, and ${currency} has ${figures.scale} (BR-DEC).`],
    [
      buyer.vatId || (kind !== 'reverseCharge' && kind !== 'intraCommunity'),
      '"buyer.vatId" is missing (BR-AE-02, BR-IC-02).',
    ],
    [delivered || kind !== 'intraCommunity', '"delivered" is missing (BR-IC-11).'],
  ];
  rejectFaults(
    rules.flatMap(([met, fault]) => (met ? [] : [fault])),
    'data for a Factur-X invoice',
    'INVALID_DATA',
  );
}

function postalAddress(party: Party): Xml {
  const [first, second, ...rest] = addressLines(party);
  const lines = [leaf('LineOne', first), leaf('LineTwo', second), leaf('LineThree', rest.join(', '))];
  return node(
    'PostalTradeAddress',
    leaf('PostcodeCode', party.postcode),
    lines,
    leaf('CityName', party.city),
    leaf('CountryID', party.country),
  );
}

function tradeParty(name: string, party: Party): Xml {
  return node(
    name,
    leaf('Name', party.name),
    party.phone &&
      node('DefinedTradeContact', node('TelephoneUniversalCommunication', leaf('CompleteNumber', party.phone))),
    postalAddress(party),
    party.email && node('URIUniversalCommunication', leaf('URIID', party.email, 'schemeID="EM"')),
    party.vatId && node('SpecifiedTaxRegistration', leaf('ID', party.vatId.replace(/\s/g, ''), 'schemeID="VA"')),
  );
}

function lineItem(
  line: InvoiceLine,
  figures: InvoiceFigures['lines'][number],
  at: number,
  tax: Child,
  discountReason: string,
): Xml {
  // A price may not be negative (BR-27), so the sign moves to the quantity.
  const signed = (digits: string) => (figures.price.startsWith('-') ? Decimal.of(digits).negated().toString() : digits);
  const unit = UNITS.get(line.unit?.toLowerCase().replace(/\.$/, '') ?? '') ?? 'C62';
  return node(
    'IncludedSupplyChainTradeLineItem',
    node('AssociatedDocumentLineDocument', leaf('LineID', String(at + 1))),
    node('SpecifiedTradeProduct', leaf('Name', line.description), leaf('Description', line.detail)),
    node('SpecifiedLineTradeAgreement', node('NetPriceProductTradePrice', leaf('ChargeAmount', signed(figures.price)))),
    node('SpecifiedLineTradeDelivery', leaf('BilledQuantity', signed(figures.quantity), `unitCode="${unit}"`)),
    node(
      'SpecifiedLineTradeSettlement',
      node('ApplicableTradeTax', tax),
      Number(figures.discount) !== 0 &&
        node(
          'SpecifiedTradeAllowanceCharge',
          allowance,
          leaf('ActualAmount', figures.discount),
          leaf('Reason', discountReason),
        ),
      node('SpecifiedTradeSettlementLineMonetarySummation', leaf('LineTotalAmount', figures.amount)),
    ),
  );
}

/** The invoice as a Cross Industry Invoice at the EN 16931 profile. Every amount is one of the printed `figures`. */
export function facturXml(
  invoice: CheckedInvoice,
  figures: InvoiceFigures,
  words: { discount: string; terms: string },
): string {
  assertComplete(invoice, figures);
  const { taxExemption, payment = {}, currency, buyer } = invoice;
  const category = (rate: string) => [
    leaf('CategoryCode', rate !== '0' ? 'S' : taxExemption ? EXEMPTIONS[taxExemption.kind] : 'Z'),
    leaf('RateApplicablePercent', rate),
  ];
  const tax = (rate: string) => [leaf('TypeCode', 'VAT'), category(rate)];
  const discounted = Decimal.of(figures.subtotal).minus(Decimal.of(figures.net)).toString();
  const settlement = node(
    'ApplicableHeaderTradeSettlement',
    leaf('PaymentReference', payment.reference ?? invoice.number),
    leaf('InvoiceCurrencyCode', currency),
    payment.iban &&
      node(
        'SpecifiedTradeSettlementPaymentMeans',
        // UNTDID 4461: a SEPA credit transfer, or any other.
        leaf('TypeCode', currency === 'EUR' ? '58' : '30'),
        node('PayeePartyCreditorFinancialAccount', leaf('IBANID', compactIban(payment.iban))),
        payment.bic && node('PayeeSpecifiedCreditorFinancialInstitution', leaf('BICID', payment.bic)),
      ),
    figures.taxes.map(({ rate, base, amount }) =>
      node(
        'ApplicableTradeTax',
        leaf('CalculatedAmount', amount),
        leaf('TypeCode', 'VAT'),
        rate === '0' && leaf('ExemptionReason', taxExemption?.reason),
        leaf('BasisAmount', base),
        category(rate),
      ),
    ),
    figures.discounts.map(({ reason, shares }) =>
      shares.map(({ taxRate, amount }) =>
        node(
          'SpecifiedTradeAllowanceCharge',
          allowance,
          leaf('ActualAmount', amount),
          leaf('Reason', reason || words.discount),
          node('CategoryTradeTax', tax(taxRate)),
        ),
      ),
    ),
    node(
      'SpecifiedTradePaymentTerms',
      leaf('Description', words.terms),
      invoice.due && date('DueDateDateTime', invoice.due),
    ),
    node(
      'SpecifiedTradeSettlementHeaderMonetarySummation',
      leaf('LineTotalAmount', figures.subtotal),
      leaf('AllowanceTotalAmount', discounted),
      leaf('TaxBasisTotalAmount', figures.net),
      leaf('TaxTotalAmount', figures.tax, `currencyID="${currency}"`),
      leaf('GrandTotalAmount', figures.total),
      leaf('TotalPrepaidAmount', figures.paid),
      leaf('DuePayableAmount', figures.due),
    ),
    invoice.corrects && node('InvoiceReferencedDocument', leaf('IssuerAssignedID', invoice.corrects)),
  );
  const parts = [
    node(
      'rsm:ExchangedDocumentContext',
      node('GuidelineSpecifiedDocumentContextParameter', leaf('ID', 'urn:cen.eu:en16931:2017')),
    ),
    node(
      'rsm:ExchangedDocument',
      leaf('ID', invoice.number),
      leaf('TypeCode', invoice.kind === 'creditNote' ? '381' : '380'),
      date('IssueDateTime', invoice.issued),
      invoice.notes && node('IncludedNote', leaf('Content', invoice.notes)),
    ),
    node(
      'rsm:SupplyChainTradeTransaction',
      figures.lines.map((line, at) =>
        lineItem(invoice.lines[at] as InvoiceLine, line, at, tax(line.taxRate), words.discount),
      ),
      node(
        'ApplicableHeaderTradeAgreement',
        leaf('BuyerReference', invoice.reference),
        tradeParty('SellerTradeParty', invoice.seller),
        tradeParty('BuyerTradeParty', buyer),
      ),
      node(
        'ApplicableHeaderTradeDelivery',
        taxExemption?.kind === 'intraCommunity' &&
          node('ShipToTradeParty', leaf('Name', buyer.name), postalAddress(buyer)),
        invoice.delivered && node('ActualDeliverySupplyChainEvent', date('OccurrenceDateTime', invoice.delivered)),
      ),
      settlement,
    ),
  ];
  const standard = 'urn:un:unece:uncefact:data:standard';
  return `<?xml version="1.0" encoding="UTF-8"?>
<rsm:CrossIndustryInvoice xmlns:rsm="${standard}:CrossIndustryInvoice:100" xmlns:ram="${standard}:ReusableAggregateBusinessInformationEntity:100" xmlns:udt="${standard}:UnqualifiedDataType:100">
${parts.map(({ xml }) => xml).join('\n')}
</rsm:CrossIndustryInvoice>
`;
}
