import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tree } from '../plugins/tree.ts';
import { node, root, tallypress } from '../support/calls.ts';
import { needs } from '../support/tools.ts';

const ok = (result) => expect(result.status, result.stdout + result.stderr).toBe(0);
const listing = (path) => readdirSync(path, { recursive: true }).sort();

/** What `npm install` does, with no network: our tarball unpacked, and the other packages from the checkout. */
function install(cwd) {
  const { dependencies } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  const target = join(cwd, 'node_modules/tallypress');
  mkdirSync(target, { recursive: true });
  execFileSync('tar', ['-xzf', dependencies.tallypress.replace('file:', ''), '-C', target, '--strip-components=1'], {
    cwd,
  });
  for (const name of readdirSync(root('node_modules')).filter((each) => !each.startsWith('.')))
    symlinkSync(root(`node_modules/${name}`), join(cwd, 'node_modules', name));
  return (...args) => node([join(target, 'dist/cli/main.js'), ...args], { cwd });
}

const ODD = `__proto__,it's,"a\\b ""c"" \${d} */ {{e}}",constructor,2024,Größe €,order id,,shop,shop
1.5,x,2026-03-01,true,3,8:30,1,a,north,1
2.5,,2026-03-02,false,4,1:00,2,b,north,2
3.5,y,2026-03-03,true,5,0:15,3,c,south,3
4.5,z,2026-03-04,true,6,2:00,4,d,south,4
`;

test('a new project runs at once, and all that is generated in it passes its tests and the type checker', async (context) => {
  needs(context, 'tar');
  const outside = tree({
    'odd #1.csv': ODD,
    'de.csv': 'tag;betrag\n01.02.2026;1.200\n03.02.2026;5,5\n',
    'gaps.json': '[{"a":1,"b":2},{"a":null}]',
  });
  const cwd = join(outside, 'My Reports');
  expect((await tallypress(['init', 'My Reports'], { cwd: outside })).stdout).toContain("cd 'My Reports'");
  ok(await tallypress(['run', 'sales', '--date', '2026-03-16'], { cwd }));
  expect(readdirSync(join(cwd, 'out'))).toEqual(['sales-2026-03-16.pdf', 'sales-2026-03-16.xlsx']);
  expect(readdirSync(join(cwd, 'outbox'))).toEqual([expect.stringMatching(/\.eml$/)]);
  expect(existsSync(join(cwd, '.gitignore'))).toBe(true);

  const installed = install(cwd);
  expect(listing(join(cwd, 'node_modules/tallypress'))).toEqual(expect.arrayContaining(['LICENSE', 'NOTICE.md']));
  expect(JSON.parse(readFileSync(join(cwd, 'node_modules/tallypress/package.json'), 'utf8')).scripts).toBeUndefined();
  const from = ['--from', '../odd #1.csv'];
  for (const args of [
    ['report', "../9 o'clock `{{x}}`", ...from],
    ['report', 'de', '--from', '../de.csv', '--date-order', 'dmy', '--decimal-mark', ','],
    ['report', 'gaps', '--from', '../gaps.json'],
    ['controller', 'class', ...from],
    ['controller', '請求書'],
    ['template', 'compact', '--from', 'data/sales.csv'],
    ['formatter', "It's signed", '--from', 'data/sales.csv'],
    ['formatter', 'plain'],
    ['format', 'Title'],
  ])
    ok(await installed('generate', ...args));
  const report = readFileSync(join(cwd, 'reports/9-o-clock-x.ts'), 'utf8');
  expect(report).toContain("'it\\'s': string | null;");
  expect(report).toContain("new URL('../data/9-o-clock-x.csv', import.meta.url)");
  expect(report).toContain(".groupBy('shop')");
  expect(report).not.toContain("'order id': 'sum'");

  const [types, tested, rendered] = await Promise.all([
    node([root('node_modules/typescript/bin/tsc')], { cwd }),
    node([root('node_modules/jiti/lib/jiti-cli.mjs'), 'test/all.ts'], { cwd }),
    installed('render', 'data/sales.csv', '--format', 'format-title', '--template', 'house', '--total', 'amount'),
  ]);
  [types, tested, rendered].forEach(ok);
  expect(tested.stdout).toMatch(/pass 16\b/);
  expect(rendered.stdout).toMatch(/^"Day" "Shop".*"Total" "1,125.30"\n$/s);
});

test.for([
  [['init', '.'], { 'README.md': 'mine' }, /already has README.md/],
  [['init', '.'], { vendor: 'a file' }, /not a folder/],
  [['generate', 'report', 'a'], { 'test/a.report.test.ts': 'mine' }, /already has test\/a.report.test.ts/],
  [['generate', 'report', 'a'], { test: 'a file' }, /not a folder/],
  [['generate', 'report', '?!'], {}, /no letter or digit/],
  [['generate', 'format', 'md'], {}, /stands for the format "markdown"/],
])('%j leaves the folder as it was when it cannot finish', async ([args, files, message]) => {
  const cwd = tree(files);
  const before = listing(cwd);
  expect(await tallypress(args, { cwd })).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(listing(cwd)).toEqual(before);
  for (const [name, content] of Object.entries(files)) expect(readFileSync(join(cwd, name), 'utf8')).toBe(content);
});
