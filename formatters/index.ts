import { csv } from './csv/index.js';
import { html } from './html/index.js';
import { json } from './json/index.js';
import { pdf } from './pdf/index.js';
import { text } from './text/index.js';
import { xlsx } from './xlsx/index.js';

declare module '../format.js' {
  interface Formats {
    text: typeof text;
    html: typeof html;
    csv: typeof csv;
    pdf: typeof pdf;
    xlsx: typeof xlsx;
    json: typeof json;
  }
}

/** Each registers itself when it is imported, and loads its library only when it is used. */
export const builtInFormats = [text, html, csv, pdf, xlsx, json] as const;
