import { TallypressError } from '../../format.js';
import { appendMetadata } from './pdfkit.js';
import type { Press } from './press.js';

export interface AttachOptions {
  /** The file's name inside the PDF. */
  name: string;
  mediaType?: string;
  description?: string;
  /** How it relates to the pages, for PDF/A-3. By default `Supplement`. */
  relationship?: 'Source' | 'Data' | 'Alternative' | 'Supplement';
}

export function attach({ doc, settings, context }: Press, content: string | Uint8Array, options: AttachOptions): void {
  const { name, mediaType = 'application/octet-stream', description, relationship = 'Supplement' } = options;
  if (settings.archive === 'PDF/A-1b')
    throw new TallypressError('INVALID_OPTIONS', `PDF/A-1b cannot hold the attachment "${name}". Use PDF/A-3b.`);
  const dates = { creationDate: context.now, modifiedDate: context.now };
  doc.file(Buffer.from(content), {
    name,
    type: mediaType,
    description,
    relationship,
    ...dates,
  } as PDFKit.Mixins.PDFAttachmentOptions);
}

const NAMESPACE = 'urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#';

/** What the guideline identifier in the XML ends with, for each profile but EN 16931, whose identifier the others contain. */
const PROFILES = { minimum: 'MINIMUM', basicwl: 'BASIC WL', basic: 'BASIC', extended: 'EXTENDED' };

const invoiced = new WeakSet<Press>();

/** Embeds the XML of a Factur-X (ZUGFeRD 2) invoice, with the metadata that the standard asks for. */
export function attachFacturX(press: Press, xml: string | Uint8Array): void {
  const text = Buffer.from(xml).toString();
  if (!/<(\w+:)?CrossIndustryInvoice[\s>]/.test(text)) {
    throw new TallypressError('INVALID_DATA', 'The XML for Factur-X must be a UN/CEFACT CrossIndustryInvoice.');
  }
  if (press.settings.archive !== 'PDF/A-3b' || invoiced.has(press)) {
    throw new TallypressError(
      'INVALID_OPTIONS',
      "A Factur-X invoice needs a PDF/A-3b file to itself: `pdf: { archive: 'PDF/A-3b' }`, and one invoice a file.",
    );
  }
  invoiced.add(press);
  const profile =
    PROFILES[/factur-x\.eu:1p0:(minimum|basicwl|basic|extended)/.exec(text)?.[1] as keyof typeof PROFILES] ??
    'EN 16931';
  // The two smallest profiles are no full invoice, so their XML is not an alternative to the pages.
  const relationship = profile === 'MINIMUM' || profile === 'BASIC WL' ? 'Data' : 'Alternative';
  attach(press, xml, { name: 'factur-x.xml', mediaType: 'text/xml', description: 'Factur-X invoice', relationship });
  const properties = [
    ['DocumentType', 'INVOICE', 'The kind of the hybrid document'],
    ['DocumentFileName', 'factur-x.xml', 'The name of the embedded XML file'],
    ['Version', '1.0', 'The version of the Factur-X schema'],
    ['ConformanceLevel', profile, 'The profile of the embedded XML'],
  ];
  const declared = properties.map(
    ([name, , description]) =>
      `<rdf:li rdf:parseType="Resource"><pdfaProperty:name>${name}</pdfaProperty:name><pdfaProperty:valueType>Text</pdfaProperty:valueType>` +
      `<pdfaProperty:category>external</pdfaProperty:category><pdfaProperty:description>${description}</pdfaProperty:description></rdf:li>`,
  );
  // PDF/A allows metadata outside its own schemas only if the file describes it.
  appendMetadata(
    press.doc,
    `<rdf:Description rdf:about="" xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"
  xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#" xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>Factur-X PDFA Extension Schema</pdfaSchema:schema>
<pdfaSchema:namespaceURI>${NAMESPACE}</pdfaSchema:namespaceURI>
<pdfaSchema:prefix>fx</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq>${declared.join('\n')}</rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas>
</rdf:Description>
<rdf:Description rdf:about="" xmlns:fx="${NAMESPACE}">
${properties.map(([name, value]) => `<fx:${name}>${value}</fx:${name}>`).join('\n')}
</rdf:Description>`,
  );
}
