import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { needs } from '../support/tools.ts';

const blocks = readFileSync(root('docs/schedules.md'), 'utf8').matchAll(/^# \/etc\/systemd\/system\/(\S+)\n([^`]+)/gm);
const units = Object.fromEntries([...blocks].map(([, name, text]) => [name, text]));

// Installing systemd changes a machine too much for one test, so CI does not, and this list stands in for it.
const DIRECTIVES = {
  Unit: ['Description', 'Wants', 'After'],
  Service: [
    'Type',
    'User',
    'WorkingDirectory',
    'EnvironmentFile',
    'ExecStart',
    'Restart',
    'RestartSec',
    'TimeoutStopSec',
  ],
  Timer: ['OnCalendar', 'Persistent'],
  Install: ['WantedBy'],
};

test('the units in the docs have each directive in its section, and leave systemd nothing to expand', () => {
  expect(Object.keys(units)).toEqual(['tallypress.service', 'open-orders.service', 'open-orders.timer']);
  for (const [name, text] of Object.entries(units)) {
    expect(text).toMatch(name.endsWith('.timer') ? /^OnCalendar=/m : /^ExecStart=\//m);
    expect(text.replace(/%%|\$\$/g, '')).not.toMatch(/[%$]/);
    for (const section of text.trim().split('\n\n')) {
      const [head, ...lines] = section.split('\n');
      for (const line of lines) expect(DIRECTIVES[head.slice(1, -1)]).toContain(line.split('=')[0]);
    }
  }
});

test('systemd accepts the units in the docs', (context) => {
  needs(context, 'systemd-analyze');
  const path = folder(units);
  const files = Object.keys(units).map((name) => join(path, name));
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', ...files], { encoding: 'utf8' });
  expect([status, stderr.split('\n').filter((line) => /tallypress|open-orders/.test(line))]).toEqual([0, []]);
});
