import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { simpleParser } from 'mailparser';
import { expect, test } from 'vitest';
import { range, tallypress } from '../support/calls.ts';
import { PATIENT, preview, SALES } from './support.ts';

const CLOCK = { SOURCE_DATE_EPOCH: '1767225600' };

const LETTER = `import { Controller } from 'tallypress';
const count = { '~standard': { version: 1, vendor: 'own', validate: (value = 1) => typeof value === 'number' ? { value } : { issues: [{ message: 'no number' }] } } };
export const Letter = new Controller({ stages: ['body'], options: { to: 'text', tone: { type: 'text', choices: ['Dear', 'Hi'], default: 'Dear' }, count } });
Letter.formatter('*', { body: (f) => f.text(\`\${f.options.tone} \${f.options.to}, \${f.options.count + 1}\`) });`;

test.for([
  [
    'a data file',
    { 'sales.csv': SALES.replace('item', `it's "the" \\ item`), 'house.ts': "export default { locale: 'de-DE' };" },
    ['sales.csv', '--template', 'house.ts'],
    {
      title: "Ada's",
      groupBy: ['region'],
      totals: { amount: 'avg', 'it\'s "the" \\ item': 'count' },
      types: { amount: 'float' },
    },
    '602,25',
  ],
  [
    'a controller',
    { 'letter.ts': LETTER },
    ['letter.ts'],
    { options: { to: 'Bo', count: '4' }, template: 'formal' },
    'Dear Bo, 5',
  ],
])('the code for %s runs, and gives the very bytes of the download', async ([, files, args, choices, words]) => {
  const { ask, download, save, cwd } = await preview(files, args, CLOCK);
  expect((await ask({ choices })).output.text).toContain(words);
  save('copied.ts', (await ask({ tab: 'pdf', choices })).code);
  const run = await tallypress(['run', 'copied.ts'], { cwd, env: CLOCK });
  expect(run.status, run.stderr).toBe(0);
  const saved = readFileSync(join(cwd, 'out', args[0].replace(/\..*/, '.pdf')));
  expect(saved.equals(await download({ tab: 'pdf', choices }))).toBe(true);
});

test('a burst shows one key with its mail, and saves and mails nothing, whatever its file says', async () => {
  const report = `import { Report, readTable, save } from 'tallypress';
const report = new Report({
  name: 'regions',
  options: { least: 0 },
  data: async ({ options }) => (await readTable('sales.csv')).filter((row) => row.amount > options.least),
  burst: { by: 'region' },
  save: 'out/{{key}}.csv',
  mail: { from: 'a@example.com', to: ({ key }) => key + '@example.com', subject: '{{key}}: {{rowCount}}', mailer: 'outbox:out' },
});
export default report;`;
  const eager = `${report}\nawait report.run(); await save([{ a: 1 }], 'extra.csv');`;
  const { ask, download, save, cwd } = await preview({ 'sales.csv': SALES, 'report.ts': eager }, ['report.ts']);
  const { panel, output, problems } = await ask({ tab: 'mail', choices: { key: 'South' } });
  expect(panel.burst.keys).toEqual([
    { name: 'North', rows: 2 },
    { name: 'South', rows: 1 },
  ]);
  expect(output.message).toMatchObject({ subject: 'South: 1', attachments: [{ name: 'South.csv' }] });
  expect(problems.map(({ code }) => code)).toEqual(['PREVIEW_SKIPPED', 'PREVIEW_SKIPPED']);
  const choices = { options: { least: '10' } };
  const mail = await simpleParser(await download({ tab: 'mail', choices }));
  expect([mail.to.text, mail.subject]).toEqual(['North@example.com', 'North: 1']);
  expect(readdirSync(cwd).sort()).toEqual(['package.json', 'report.ts', 'sales.csv']);

  const { code } = await ask({ choices });
  save('report.ts', report);
  save('copied.ts', code);
  save('load.ts', "import './copied.ts'; process.exit(0);");
  expect(
    (await tallypress(['run', 'load.ts'], { cwd, env: { TALLYPRESS_HISTORY: join(cwd, 'history') } })).status,
  ).toBe(0);
  const written = readdirSync(cwd, { recursive: true }).find((path) => path.endsWith('North.csv'));
  expect(readFileSync(join(cwd, written)).equals(mail.attachments[0].content)).toBe(true);
});

test('large data shows its first rows, and its download is whole', async () => {
  const lines = range(90_000, (at) => `${at},1,${'x'.repeat(95)}`);
  const { ask, download } = await preview({ 'big.csv': `id,one,note\n${lines.join('\n')}\n` }, ['big.csv']);
  const { rows, output } = await ask({ choices: { totals: { one: 'sum' } } });
  expect(rows).toEqual({ shown: 1000, sampled: true });
  expect(output.text).toMatch(/Total +1000/);
  expect(
    String(await download({ tab: 'csv' }))
      .trim()
      .split('\n'),
  ).toHaveLength(90_001);
});

test('all that a report imports or reads is watched, and so is a file that is still missing', async () => {
  const files = {
    'tallypress.config.ts': `import { defineTemplate } from 'tallypress';
      import labels from './labels.json';
      defineTemplate('house', { labels }); export default { databases: { default: 'sqlite::memory:' } };`,
    'labels.json': '{ "total": "Sum" }',
    'title.mjs': "export { title } from './deep.mjs';",
    'deep.mjs': "export const title = 'First';",
    'report.ts': `import { Report } from 'tallypress';
      import { title } from './title.mjs';
      import { subtitle } from './later/subtitle';
      export default new Report({ name: 'r', data: ({ db }) => db.query('sql/rows.sql'), save: 'r.txt',
        render: { title, subtitle, template: 'house', totals: { n: 'sum' } } });`,
  };
  const { ask, save } = await preview(files, ['report.ts']);
  const seen = () => expect.poll(async () => JSON.stringify(await ask()), PATIENT);
  await seen().toContain('Cannot find module');
  save('later/subtitle.ts', "export const subtitle = 'Below';");
  await seen().toContain('FILE_NOT_FOUND');
  save('sql/rows.sql', "select 'a' as name, 41 as n");
  await seen().toMatch(/First.*Below.*Sum +41/);
  save('sql/rows.sql', "select 'a' as name, 42 as n");
  await seen().toMatch(/Sum +42/);
  save('deep.mjs', "export const title = 'Second';");
  await seen().toContain('Second');
  save('labels.json', '{ "total": "In all" }');
  await seen().toContain('In all');
  expect((await ask()).panel.templates).toContain('house');
});

test('a Handlebars page, a style sheet and an image are watched', async () => {
  const logo = (width) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="9"/>`;
  const card = `import { readFileSync } from 'node:fs';
import { Controller } from 'tallypress';
const template = { html: { page: 'page.hbs', css: readFileSync('look.css', 'utf8') } };
export default new Controller({ stages: ['body'], template }).formatter('*', { body: (f) => f.image('logo.svg') });`;
  const files = { 'card.ts': card, 'page.hbs': '{{{css}}}{{{body}}}', 'look.css': '', 'logo.svg': logo(9) };
  const { ask, save } = await preview(files, ['card.ts']);
  const html = async () => (await ask({ tab: 'html' })).output.text;
  for (const [name, content] of [
    ['page.hbs', 'New {{{css}}}{{{body}}}'],
    ['look.css', 'p{}'],
    ['logo.svg', logo(77)],
  ]) {
    const before = await html();
    save(name, content);
    await expect.poll(html, PATIENT).not.toBe(before);
  }
});

test('a report that reads what it writes does not refresh itself', async () => {
  const report = `import { appendFileSync, readFileSync } from 'node:fs';
import { Report } from 'tallypress';
readFileSync('log.txt'); appendFileSync('log.txt', 'x');
await new Promise((resolve) => setTimeout(resolve, 400));
export default new Report({ name: 'r', data: () => [{ log: readFileSync('log.txt', 'utf8') }], save: 'r.csv' });`;
  const { ask } = await preview({ 'report.ts': report, 'log.txt': '' }, ['report.ts']);
  expect((await ask({ tab: 'csv' })).output.text).toMatch(/^log\s+x\s+$/);
});

test('the workbook has the texts of the other formats, its styles, and the places of its charts', async () => {
  const report = `import { Chart, Controller, Table } from 'tallypress';
const table = Table.from([{ day: '2026-03-01', at: '2026-03-01T08:05:09', time: 100800, pay: -1234.5, share: 0.125, n: 7 }], { types: { time: 'duration' } });
export default new Controller({ stages: ['body'] }).formatter('*', { async body(f) {
  await f.table(table, { totals: { n: 'sum' }, columns: { day: { format: { date: '%-d %B %Y' } }, pay: { format: 'currency' }, share: { format: { style: 'percent', scale: 1 } } } });
  await f.chart(new Chart(table, { type: 'bar', x: 'day', y: 'n' }));
} });`;
  const { ask } = await preview({ 'book.ts': report }, ['book.ts']);
  const { output, problems } = await ask({ tab: 'xlsx' });
  expect(problems).toEqual([]);
  const [{ rows, drawings }] = output.sheets;
  const texts = ['1 March 2026', '2026-03-01 08:05:09', '28:00', '-$1,234.50', '12.5%', '7'];
  expect(rows[1].cells.map(({ text }) => text)).toEqual(texts);
  expect(rows[2].cells[5]).toMatchObject({ text: '7', formula: expect.stringContaining('SUBTOTAL') });
  expect(output.styles[rows[2].cells[5].style]).toContain('font-weight:600');
  expect(drawings).toMatchObject([{ kind: 'chart' }]);
});
