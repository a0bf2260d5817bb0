import { resolve } from 'node:path';
import { TallypressError } from '../errors.js';
import { targetFormat } from '../render/deliver.js';
import { fillHandlebars } from '../render/handlebars.js';
import { digestOf, folded, safeName } from './safe-name.js';

/** Stands for the key in a path, so that a pattern is filled once and not for each key. No text holds a noncharacter. */
export const KEY = '\ufdd0';

/** Absolute paths, each with an extension that names a format. */
export function fillPaths(patterns: readonly string[], values: object): string[] {
  const paths = patterns.map((pattern) => {
    if (/\{\{~?[{&]/.test(pattern)) {
      const message = `The path "${pattern}" would take a value unchecked. Write it in two braces, as in {{date}}.`;
      throw new TallypressError('INVALID_DEFINITION', message);
    }
    const name = `the path "${pattern}"`;
    const file = resolve(
      pattern.includes('{{') ? fillHandlebars(pattern, values, { name, escape: safeName }) : pattern,
    );
    targetFormat({ file });
    return file;
  });
  const twice = paths.find((path, at) => paths.findIndex((other) => folded(other) === folded(path)) < at);
  if (twice) throw savedTwice(twice.replaceAll(KEY, '{{key}}'));
  return paths;
}

function savedTwice(file: string): TallypressError {
  const message = `The report would save "${file}" twice. Give each file its own path.`;
  return new TallypressError('INVALID_DEFINITION', message, { file });
}

/**
 * Gives each key its paths. Keys that would share a path, with each other or with one in `taken`, all get a
 * digest of the key after their name, so the order of the rows decides nothing.
 */
export function pathsOfKeys(patterns: readonly string[], keys: readonly string[], taken: readonly string[]) {
  const fill = (name: string) => patterns.map((pattern) => pattern.split(KEY).join(name));
  const named = keys.map((key) => ({ key, paths: fill(safeName(key)) }));
  for (const length of [8, 32, 0]) {
    const uses = new Map(taken.map((path) => [folded(path), 1]));
    for (const { paths } of named) for (const path of paths.map(folded)) uses.set(path, (uses.get(path) ?? 0) + 1);
    const clashing = named.filter(({ paths }) => paths.some((path) => uses.get(folded(path)) !== 1));
    if (clashing.length === 0) break;
    if (length === 0) throw savedTwice(clashing[0]?.paths[0] ?? '');
    for (const each of clashing) each.paths = fill(`${safeName(each.key)}~${digestOf(each.key, length)}`);
  }
  return new Map(named.map(({ key, paths }) => [key, paths]));
}
