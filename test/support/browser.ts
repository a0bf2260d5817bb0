import { spawnSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { afterAll } from 'vitest';
import { needs } from './tools.ts';

const PROGRAM = process.env.CHROMIUM ?? 'chromium';
let launching;

afterAll(async () => (await launching)?.close());

/** A new tab in Chromium. `CHROMIUM` names the program if it is not on the path. */
export async function openTab(context, viewport = { width: 1200, height: 800 }) {
  needs(context, PROGRAM);
  launching ??= chromium.launch({
    executablePath: spawnSync('which', [PROGRAM], { encoding: 'utf8' }).stdout.trim(),
    args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
  });
  const tab = await (await launching).newPage({ viewport });
  context.onTestFinished(() => tab.close());
  return tab;
}

/** A tab that shows some HTML. */
export async function show(context, html, viewport) {
  const tab = await openTab(context, viewport);
  await tab.setContent(html);
  return tab;
}

/** Some computed properties of the first element that a selector finds. */
export const computed = (tab, selector, ...properties) =>
  tab.$eval(
    selector,
    (element, names) => names.map((name) => getComputedStyle(element).getPropertyValue(name)),
    properties,
  );
