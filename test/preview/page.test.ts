import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openTab } from '../support/browser.ts';
import { range } from '../support/calls.ts';
import { png } from '../support/images.ts';
import { PATIENT, preview, SALES } from './support.ts';

async function open(context, url) {
  const tab = await openTab(context);
  const strays = [];
  tab.on('pageerror', (error) => strays.push(error));
  tab.on(
    'request',
    (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(url) || strays.push(request.url()),
  );
  await tab.goto(url);
  const text = (selector) =>
    expect.poll(async () => (await tab.locator(selector).allTextContents()).join('|'), PATIENT);
  return { tab, text, strays, show: (name) => tab.getByRole('tab', { name }).click() };
}

test('a data file is laid out in the panel, shown in each tab, and refreshed where it was scrolled to', async (context) => {
  const rows = (word, length = 400) => SALES + range(length, (at) => `South,${word} ${at},1.00\n`).join('');
  const { url, save, stop } = await preview({ 'sales.csv': rows('<b>Old') }, ['sales.csv']);
  const { tab, text, show, strays } = await open(context, url);
  await text('.page').toContain('Bolt');
  expect(await tab.locator('.page').count()).toBeGreaterThan(8);
  expect(await tab.locator('canvas').count()).toBeLessThan(4);
  const inked = (canvas) =>
    canvas
      .getContext('2d')
      .getImageData(0, 0, canvas.width, 400)
      .data.some((byte) => byte < 99);
  expect(await tab.$eval('canvas', inked)).toBe(true);

  await tab.getByLabel('Group by').selectOption('region');
  await tab.getByLabel('Total of amount').selectOption('sum');
  await text('.page').toContain('North total');
  await tab.$eval('.pane.pdf', (pane) => pane.scrollTo(0, 5000));
  save('sales.csv', rows('<b>New'));
  await text('.page').toContain('<b>New 150');
  expect(await tab.$eval('.pane.pdf', (pane) => pane.scrollTop)).toBe(5000);

  await show('HTML');
  const frame = tab.frameLocator('.html iframe:not(.loading)');
  await frame.getByText('<b>New 399').waitFor();
  await frame.locator('body').evaluate(() => scrollTo(0, 900));
  save('sales.csv', rows('Third', 1200));
  await frame.getByText('Third 399').waitFor();
  expect(await frame.locator('body').evaluate(() => scrollY)).toBe(900);
  await text('#notices').toContain('The first 1,000 rows. Totals are of these rows only. A download has every row.');

  await show('Workbook');
  await text('.grid td').toContain('North total|1,204.50');
  await show('CSV');
  await text('.pane.csv').toContain('North,Bolt,1200.50');
  await show('Text');
  await text('.pane.text').toMatch(/South total +1,027.25/);
  const [file] = await Promise.all([tab.waitForEvent('download'), tab.click('#download')]);
  expect(file.suggestedFilename()).toBe('sales.txt');
  expect(readFileSync(await file.path(), 'utf8')).toMatch(/South total +1,230.25/);

  await tab.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await tab.click('#copy');
  await text('#copy').toBe('Copied');
  expect(await tab.evaluate(() => navigator.clipboard.readText())).toContain("table.groupBy('region')");

  await tab.getByLabel('Type of item').selectOption('integer');
  await text('.error .place').toBe('sales.csv:2');
  await tab.getByText('Reset the panel').click();
  await text('#status').toContain('Live');
  save('sales.csv', 'day\n01/02/2026\nN/A\n');
  await text('.problem .place').toContain('sales.csv');
  await stop();
  await text('#status').toBe('Stopped');
  expect(strays).toEqual([]);
}, 120_000);

test("a project's report has a form and a mail, runs no script, and recovers from any fault", async (context) => {
  const report = (line = '') => `import { Controller, Report } from 'tallypress';
const Note = new Controller({ stages: ['body'], options: { to: 'text', times: { type: 'integer', default: 2 } } });
Note.formatter('*', { body(f) {
  ${line}
  f.text('Hello ' + f.options.to.repeat(f.options.times));
} });
export default new Report({ name: 'note', controller: Note, save: 'note.pdf',
  mail: { from: 'a@example.com', to: 'b@example.com', subject: 'For {{options.to}}', body: 'It is **here**.' } });`;
  const { url, save } = await preview({ 'reports/note.ts': report() });
  const { tab, text, show, strays } = await open(context, url);
  await tab.locator('.reports button', { hasText: 'reports/note.ts' }).click();
  await text('#notices').toContain('The panel still needs: to.');
  await tab.fill('[name="option:to"]', 'Bo');
  await text('.page').toContain('Hello BoBo');
  expect(await tab.evaluate(() => document.activeElement.name)).toBe('option:to');

  await show('Mail');
  await text('.letter header').toMatch(/For Bo.*b@example.com.*note.pdf/);
  expect(await tab.frameLocator('.mail iframe').locator('strong').textContent()).toBe('here');

  await show('HTML');
  save('reports/note.ts', report(`f.write?.('<p>Raw</p><script>parent.ran = true</script>');`));
  await tab.frameLocator('.html iframe:not(.loading)').getByText('Raw').waitFor();
  expect(await tab.evaluate(() => window.ran)).toBeUndefined();

  await show('Text');
  save('reports/note.ts', report("throw new Error('Broken');"));
  await text('.error .place').toBe('reports/note.ts:4');
  await text('.error .at').toContain("throw new Error('Broken');");
  save('reports/note.ts', report('const = 1;'));
  await text('.error').toMatch(/reports\/note.ts:4IMPORT_FAILED/);
  save('reports/note.ts', report('process.exit(3);'));
  await text('.error').toContain('exit code 3');
  save('reports/note.ts', report('for (;;);'));
  await text('#notices').toContain('Still rendering');
  save('reports/note.ts', report("f.text('Mended');"));
  await text('.pane.text').toMatch(/Mended\s+Hello BoBo/);
  await text('#notices').toBe('');
  expect(strays).toEqual([]);
}, 120_000);

test('the workbook tab says that a sheet has a chart and a picture, and marks their places, below the last cell too', async (context) => {
  const report = `import { Chart, Controller, Table } from 'tallypress';
const table = Table.from([{ day: 'Monday', n: 7 }, { day: 'Tuesday', n: 9 }]);
export default new Controller({ stages: ['body'] }).formatter('*', { async body(f) {
  await f.table(table);
  await f.chart(new Chart(table, { type: 'bar', x: 'day', y: 'n' }));
  await f.image(Buffer.from('${png(40, 30).toString('base64')}', 'base64'));
} });`;
  const { url } = await preview({ 'book.ts': report }, ['book.ts']);
  const { text, show, strays } = await open(context, url);
  await show('Workbook');
  await text('.book footer').toContain('This sheet has 1 chart and 1 picture that only the download shows');
  await text('.drawing').toMatch(/^A chart stands here\. Download .*\|A picture stands here/);
  expect(strays).toEqual([]);
});
