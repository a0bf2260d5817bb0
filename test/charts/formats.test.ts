import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import { Chart, render, response, save, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { draw, failure, node, range, root, warnings } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { csvRows } from '../support/formats.ts';
import { inspect, noto, openPdf, outside, overlaps, picture, readPdf } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';
import { drawn, parseSvg } from './svg.ts';

const sales = Table.from([
  { region: 'North', amount: 1200.5 },
  { region: 'South', amount: 600.25 },
]);
const chart = new Chart(sales, { title: 'Sales' });
const NAVY = [0x1f, 0x4e, 0x79];

const HOSTILE = [
  '</text><script>alert(1)</script>',
  '"><image href="x" onerror="y"/>',
  '&amp; ]]> <!-- {y} {{x}}',
  ') Tj 0 0 m (\\',
];

function pixels(png, matches) {
  let count = 0;
  for (let at = 0; at < png.data.length; at += 4) if (matches([...png.data.subarray(at, at + 4)])) count++;
  return count;
}
const isNavy = (pixel) => NAVY.every((channel, at) => Math.abs(pixel[at] - channel) < 3);

describe('SVG', () => {
  test('is an image with a title and a description, with no ids, and the same each time', async () => {
    const { svg, all } = await drawn(sales, { title: 'Sales' });
    expect(all.slice(0, 3)).toMatchObject([
      { name: 'svg', role: 'img' },
      { name: 'title', text: 'Sales' },
      { name: 'desc', text: 'Bar chart of amount by region. North: 1,200.50; South: 600.25.' },
    ]);
    expect(all.filter((element) => 'id' in element || 'class' in element)).toEqual([]);
    expect((await drawn(sales, { title: 'Sales' })).svg).toBe(svg);
  });

  test.each(HOSTILE)('keeps %s as text', async (text) => {
    const options = { series: 'of', title: text, xTitle: text, alt: text, format: (n) => `<b>${n}` };
    const { all, texts } = await drawn([{ x: text, of: text, n: 1 }], options);
    expect(new Set(all.map(({ name }) => name))).toEqual(new Set(['svg', 'title', 'desc', 'path', 'rect', 'text']));
    expect(texts.filter((each) => each === text)).toHaveLength(4);
    expect([all[1].text, all[2].text]).toEqual([text, text]);
  });

  test('shows characters that XML forbids as U+FFFD', async () => {
    const { texts } = await drawn([{ x: 'a\0b\x1b[31m\ud800\uffff\nc', n: 1 }]);
    expect(texts).toContain('a\ufffdb\ufffd[31m\ufffd\ufffd c');
  });

  test('holds exactly one chart', async () => {
    expect((await failure(render(sales, 'svg'))).message).toContain('new Chart');
    const two = async (f) => [await f.chart(chart), await f.chart(chart)];
    expect((await failure(draw('svg', two))).message).toContain('holds one chart');
  });

  test("takes the options given with a Chart over its own, and the document's title if it has none", async () => {
    const svg = await draw('svg', (f) => f.chart(chart, { type: 'pie', title: undefined }));
    expect(parseSvg(svg).slice(1, 3)).toMatchObject([{ text: 'Sales' }, { text: expect.stringMatching(/^Pie/) }]);
    expect(parseSvg(await render(new Chart(sales), 'svg', { title: 'Called' }))[1].text).toBe('Called');
  });

  test('is served with its media type', async () => {
    expect((await response(chart, 'svg')).headers.get('content-type')).toMatch(/^image\/svg\+xml/);
  });

  test('a font that cannot be used is an error', async () => {
    expect((await failure(render(chart, 'svg', { fonts: { regular: Buffer.from('no') } }))).code).toBe('INVALID_FONT');
    expect((await failure(render(chart, 'svg', { fonts: { regular: 'no.ttf' } }))).code).toBe('FILE_NOT_FOUND');
  });
});

describe('PNG', () => {
  test('has the bars and the text, at its scale', async () => {
    const path = join(folder(), 'sales.png');
    await save(new Chart(sales, { width: 276, height: 126 }), path, { text: { color: '#ff0000' } });
    const png = PNG.sync.read(readFileSync(path));
    expect([png.width, png.height]).toEqual([800, 400]);
    expect(pixels(png, isNavy)).toBeGreaterThan(20_000);
    expect(pixels(png, ([red, green]) => red > 200 && green < 80)).toBeGreaterThan(300);
  });

  test("draws with the template's fonts, as files or bytes, and warns of characters that none has", async () => {
    const japanese = new Chart([{ city: '東京', n: 1 }]);
    const { codes, onWarning } = warnings();
    const [fromFile, fromBytes] = await Promise.all(
      [noto('JP'), readFileSync(noto('JP'))].map((font) =>
        render(japanese, 'png', { fonts: { fallback: [font] }, onWarning }),
      ),
    );
    expect([fromFile.equals(fromBytes), codes()]).toEqual([true, []]);
    expect([fromFile.equals(await render(japanese, 'png', { onWarning })), codes()]).toEqual([
      false,
      ['MISSING_GLYPH'],
    ]);
  });

  test('refuses a size that would exhaust memory', async () => {
    expect((await failure(render(new Chart(sales, { width: 5000, height: 5000 }), 'png'))).code).toBe('LIMIT_EXCEEDED');
  });
});

describe('PDF', () => {
  test('has real text, and bars in proportion', async (context) => {
    const bytes = await render(chart, 'pdf');
    const [page] = await readPdf(bytes);
    expect(page.items.map(({ text }) => text)).toEqual(
      expect.arrayContaining(['Sales', 'North', '1,200.50', '600.25']),
    );
    expect([overlaps(page), outside(page, 28)]).toEqual([[], []]);
    needs(context, 'pdftoppm');
    const image = picture(bytes);
    const heightAt = (label) => {
      const { x } = page.items.find(({ text }) => text === label);
      return range(image.height).filter((y) => isNavy(image.at(x, y))).length;
    };
    expect(heightAt('North') / heightAt('South')).toBeCloseTo(2, 1);
    expect(inspect(bytes, 'pdfimages', '-list', '{}').stdout.trim().split('\n')).toHaveLength(2);
  });

  test('is a Figure with alternative text', async () => {
    const bytes = await draw('pdf', (f) => f.chart(chart, { alt: 'North leads' }), { pdf: { tagged: true } });
    const tree = await (await (await openPdf(bytes)).getPage(1)).getStructTree();
    expect(tree.children[0].children).toMatchObject([{ role: 'Figure', alt: 'Sales. North leads' }]);
  });

  test('moves to the next page with its heading, and never outgrows one', async () => {
    const pages = await readPdf(
      await draw('pdf', async (f) => {
        f.text('Before');
        f.heading('Regions', { level: 2 });
        await f.chart(sales, { height: 3000, width: 3000 });
      }),
    );
    const spilled = await readPdf(
      await draw('pdf', async (f) => {
        for (const at of range(30)) f.text(`Line ${at}`);
        f.heading('Regions', { level: 2 });
        await f.chart(sales);
      }),
    );
    expect(pages.flatMap((page) => outside(page, 28))).toEqual([]);
    expect(spilled.map(({ text }) => [text.includes('Regions'), text.includes('North')])).toEqual([
      [false, false],
      [true, true],
    ]);
  });

  test('fills a column, unless that is too narrow', async () => {
    const inColumns = (count) => draw('pdf', (f) => f.columns(range(count, () => () => f.chart(chart))));
    const [page] = await readPdf(await inColumns(2));
    const [first, second] = page.items.filter(({ text }) => text === 'North');
    expect([first.y === second.y, second.x > page.width / 2, overlaps(page)]).toEqual([true, true, []]);
    expect((await failure(inColumns(8))).code).toBe('LAYOUT_DOES_NOT_FIT');
  });

  test.each(HOSTILE)('keeps %s as text', async (text) => {
    const hostile = new Chart([{ x: text, of: text, n: 1 }], { series: 'of', title: text });
    const [page] = await readPdf(await render(hostile, 'pdf', { page: { footer: null } }));
    expect(page.lines.filter((line) => line === text)).toHaveLength(3);
  });

  test('every type is valid PDF/A-1b', async (context) => {
    const jars = ['preflight', 'pdfbox2', 'fontbox2', 'xmpbox', 'commons-logging', 'javax.activation', 'jaxb-api'].map(
      (name) => `/usr/share/java/${name}.jar`,
    );
    needs(context, 'javac', ...jars);
    const rows = range(6, (at) => ({ x: at, n: at * at }));
    const everyType = async (f) => {
      for (const type of ['bar', 'line', 'area', 'pie', 'scatter']) await f.chart(rows, { type, yTitle: 'Turned' });
    };
    const bytes = await draw('pdf', everyType, { pdf: { archive: 'PDF/A-1b', tagged: true } });
    const { stdout } = inspect(bytes, 'java', '-cp', jars.join(':'), root('test/pdf/Preflight.java'), '{}');
    expect(stdout.trim()).toBe('valid');
  });
});

test('d3 loads only when a chart is drawn', async () => {
  const script = `
    import { createRequire } from 'node:module';
    import { Chart, render } from '${pathToFileURL(root('dist/index.js'))}';
    const loaded = () => Object.keys(createRequire(process.cwd() + '/').cache).some((path) => /d3-|resvg/.test(path));
    const rows = [{ x: 'a', n: 1 }];
    for (const format of ['pdf', 'html', 'csv']) await render(rows, format);
    await render(new Chart(rows), 'csv');
    const before = loaded();
    await render(new Chart(rows), 'svg');
    console.log(before, loaded());`;
  expect(await node(['--input-type=module', '-e', script])).toMatchObject({ stdout: 'false true\n', stderr: '' });
});

test('the example has the same figures in its PDF, its SVG and its CSV', async () => {
  const cwd = folder();
  const run = await node([root('node_modules/jiti/lib/jiti-cli.mjs'), root('examples/charts/main.ts')], { cwd });
  expect(run).toMatchObject({ status: 0, stderr: '' });
  const read = (file) => readFileSync(join(cwd, 'out', file));
  const [header, ...rows] = csvRows(read('takings.csv'));
  const market = rows.map((row) => Number(row[header.indexOf('Market')]));
  const pages = await readPdf(read('review.pdf'));
  expect(pages.map(({ lines }) => lines)).toEqual([
    expect.arrayContaining([`Market ${market.reduce((a, b) => a + b).toLocaleString('en-US')}`]),
  ]);
  const tips = parseSvg(String(read('takings.svg'))).map(({ text }) => text);
  expect(tips).toContain(`Market, 2025-12-01: $${market[11].toLocaleString('en-US')}.00`);
});
