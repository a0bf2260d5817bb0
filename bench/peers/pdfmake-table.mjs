import pdfmake from 'pdfmake';
import { BOLD, REGULAR } from './shared.mjs';

pdfmake.addFonts({ Inter: { normal: REGULAR, bold: BOLD } });
pdfmake.setUrlAccessPolicy(() => false);
pdfmake.setLocalAccessPolicy(() => true);

export const pdfOf = (content) =>
  pdfmake.createPdf({
    content,
    defaultStyle: { font: 'Inter', fontSize: 8.5 },
    footer: (page, pages) => ({ text: `Page ${page} of ${pages}`, alignment: 'right', margin: [40, 0] }),
  });

export const tableOf = ([head, ...body]) => ({
  layout: 'lightHorizontalLines',
  table: { headerRows: 1, body: [head.map((text) => ({ text, bold: true })), ...body.map((cells) => [...cells])] },
});
