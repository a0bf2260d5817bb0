import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import { expect, test } from 'vitest';
import { keepModuleUrls } from '../../scripts/module-urls.mjs';
import { tree } from '../plugins/tree.ts';
import { node } from '../support/calls.ts';

test("the build keeps each module's URL, and leaves the same words alone in text", async () => {
  const source = `const text: string = 'Größe 東京 😀 import.meta.url';
    console.log([text, \`import.meta.url \${import.meta.url}\`, import.meta.url].join('\\n'));`;
  const cwd = realpathSync(tree({ 'src/deep/a.ts': source }));
  const [input, file] = [join(cwd, 'src/deep/a.ts'), join(cwd, 'dist/main.mjs')];
  await build({ input, platform: 'node', plugins: [keepModuleUrls(cwd)], output: { file } });
  const url = pathToFileURL(join(cwd, 'dist/src/deep/a.js'));
  expect((await node([file])).stdout).toBe(`Größe 東京 😀 import.meta.url\nimport.meta.url ${url}\n${url}\n`);
});
