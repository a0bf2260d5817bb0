import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { needs } from '../support/tools.ts';

test('systemd accepts the units in the docs', (context) => {
  needs(context, 'systemd-analyze');
  const blocks = readFileSync(root('docs/schedules.md'), 'utf8').matchAll(
    /^# \/etc\/systemd\/system\/(\S+)\n([^`]+)/gm,
  );
  const units = Object.fromEntries([...blocks].map(([, name, text]) => [name, text]));
  expect(Object.keys(units)).toHaveLength(3);
  const path = folder(units);
  const files = Object.keys(units).map((name) => join(path, name));
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', ...files], { encoding: 'utf8' });
  expect([status, stderr.split('\n').filter((line) => /tallypress|open-orders/.test(line))]).toEqual([0, []]);
});
