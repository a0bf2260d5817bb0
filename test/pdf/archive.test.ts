import { Table } from 'tallypress';
import { Invoice } from 'tallypress/documents';
import { describe, expect, test } from 'vitest';
import { invoice } from '../../examples/invoice/data.ts';
import { draw, failure, range, root } from '../support/calls.ts';
import { jpeg, png, svg } from '../support/images.ts';
import { inspect, noto, openPdf, picture } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';

async function everything(f) {
  f.heading('Ärchive & <co>');
  f.contents();
  f.heading('Part', { level: 2 });
  f.markdown('*Some* [link](https://example.com) नमस्ते مرحبا\n\n- item');
  f.image(png(8, 8, [0, 0, 255, 128]), { width: 60, alt: 'A square' });
  f.image(jpeg);
  f.image(svg());
  f.box(() => f.qrCode('code'), { fill: '#eee' });
  await f.table(Table.from(range(60, (at) => ({ g: 'G', name: `n${at}`, amount: at }))).groupBy('g'), {
    totals: { amount: 'sum' },
    carryForward: true,
  });
}

const rich = (pdf) =>
  draw('pdf', everything, {
    pdf,
    page: { watermark: 'Copy' },
    fonts: { fallback: [noto('Devanagari'), noto('Arabic')] },
    metadata: { author: 'A', subject: 'S', keywords: ['k'] },
  });

describe('PDF/A-1b', () => {
  const JARS = ['preflight', 'pdfbox2', 'fontbox2', 'xmpbox', 'commons-logging', 'javax.activation', 'jaxb-api'].map(
    (name) => `/usr/share/java/${name}.jar`,
  );
  const preflight = (bytes) => {
    const { stdout, stderr } = inspect(bytes, 'java', '-cp', JARS.join(':'), root('test/pdf/Preflight.java'), '{}');
    return stdout.trim() || stderr;
  };

  test('passes PDFBox preflight, which an ordinary PDF does not', async (context) => {
    needs(context, 'javac', ...JARS);
    expect(preflight(await rich({ archive: 'PDF/A-1b' }))).toBe('valid');
    expect(preflight(await rich({ archive: 'PDF/A-1b', tagged: true }))).toBe('valid');
    expect(preflight(await Invoice.render('pdf', { data: invoice, pdf: { archive: 'PDF/A-1b' } }))).toBe('valid');
    expect(preflight(await rich({}))).toMatch(/invalid$/);
  });

  test('blends a transparent image with white', async (context) => {
    needs(context, 'pdftoppm');
    const bytes = await draw(
      'pdf',
      (f) => f.imageBox(png(8, 8, [0, 0, 255, 128]), { x: 0, y: 0, width: 99, height: 99 }),
      { pdf: { archive: 'PDF/A-1b' } },
    );
    expect([bytes.includes('/SMask'), picture(bytes).at(50, 50)]).toEqual([false, [127, 127, 255]]);
  });

  test.each([[(f) => f.attach('x', { name: 'a.txt' })], [(f) => f.image(svg('<rect opacity="0.5"/>'))]])(
    'refuses %s',
    async (hook) => {
      expect((await failure(draw('pdf', hook, { pdf: { archive: 'PDF/A-1b' } }))).message).toContain('PDF/A-3b');
    },
  );
});

test('PDF/A-3b names itself, has an output intent, and ties its attachments to the document', async () => {
  const bytes = await draw(
    'pdf',
    (f) => f.attach('a,b', { name: 'data.csv', mediaType: 'text/csv', relationship: 'Source' }),
    { pdf: { archive: 'PDF/A-3b' } },
  );
  const pdf = await openPdf(bytes);
  const { metadata } = await pdf.getMetadata();
  expect([metadata.get('pdfaid:part'), metadata.get('pdfaid:conformance')]).toEqual(['3', 'B']);
  expect(Buffer.from((await pdf.getAttachments())['data.csv'].content).toString()).toBe('a,b');
  for (const part of ['/OutputIntents', '/AF [', '/AFRelationship /Source', '/ModDate'])
    expect(bytes.toString('latin1')).toContain(part);
});

describe('a tagged PDF', () => {
  test('has headings, lists, figures, a table structure and a language', async () => {
    const pdf = await openPdf(await rich({ tagged: true }));
    const flat = (node) =>
      node.role ? [node.alt ? `${node.role}:${node.alt}` : node.role, ...node.children.flatMap(flat)] : [];
    const [first, second] = await Promise.all(
      [1, 2].map(async (number) => flat(await (await pdf.getPage(number)).getStructTree()).join(' ')),
    );
    expect(first).toMatch(/^Root Document H1 H2 TOC TOCI/);
    expect(second).toMatch(
      /^Root Document H2 P Link L LI Lbl LBody P Figure:A square Figure:code Table TR TH TH TR TH TR TD TD /,
    );
    expect([(await pdf.getMarkInfo()).Marked, (await pdf.getMetadata()).info.Language]).toEqual([true, 'en-US']);
  });

  test('leaves no text unmarked, and marks repeats as decoration', async () => {
    const pdf = await openPdf(await rich({ tagged: true }));
    const { items } = await (await pdf.getPage(4)).getTextContent({ includeMarkedContent: true });
    const [open, tags] = [[], {}];
    for (const item of items) {
      if (item.type?.startsWith('begin')) open.push(item.tag);
      else if (item.type) open.pop();
      else if (item.str.trim()) tags[item.str.trim()] = open.join();
    }
    expect(tags).toMatchObject({
      name: 'Artifact',
      'Brought forward': 'Artifact',
      n59: 'TD',
      Total: 'TH',
      Copy: 'Artifact',
      'Page 4 of 4': 'Artifact',
    });
    expect(Object.values(tags)).not.toContain('');
  });
});
