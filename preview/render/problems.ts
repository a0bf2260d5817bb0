import { closeSync, openSync, readSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, type Place, TallypressError } from '../../src/errors.js';
import type { Warning } from '../../src/warnings.js';
import type { Problem } from '../protocol.js';
import { isUsers } from './trace-files.js';

/** A line further into its file than this is named, but not shown. */
const MOST_BYTES = 1 << 20;

/** A frame of a stack, or the place that ends a parser's message. */
const FRAME = /(?:^\s*(?:at (?:async )?)?|\()((?:file:\/\/)?(?:\/|[A-Z]:\\).*?):(\d+)(?::\d+)?\)?$/gm;

export const shortPath = (file: string) => relative('', file) || '.';

/** `fallback` is the file to name when the error names none. */
export function errorProblem(thrown: unknown, fallback?: string): Problem {
  const chain: Error[] = [];
  for (let link = thrown; link instanceof Error && !chain.includes(link); link = link.cause) chain.push(link);
  const stated = chain.filter((link) => link instanceof TallypressError);
  const place =
    stated.find(({ file, line }) => file && line) ??
    chain.toReversed().flatMap(userFrames)[0] ??
    stated.find(({ file }) => file);
  const code = stated[0]?.code ?? 'HOOK_FAILED';
  return { severity: 'error', code, message: tidy(messageOf(thrown)), ...located(place ?? { file: fallback }) };
}

export function warningProblem({ code, message, ...place }: Warning): Problem {
  return { severity: 'warning', code, message: tidy(message), ...located(place) };
}

const tidy = (message: string) => message.replaceAll(`${process.cwd()}/`, '').trim();

function userFrames({ message, stack }: Error): Place[] {
  return [...`${message}\n${stack}`.matchAll(FRAME)]
    .map(([, file = '', line]) => ({ file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line) }))
    .filter(({ file }) => isUsers(file));
}

function located({ file, line }: Place): Pick<Problem, 'file' | 'line' | 'excerpt'> {
  if (file === undefined) return {};
  return { file: shortPath(file), line, excerpt: line === undefined ? undefined : excerptOf(resolve(file), line) };
}

function excerptOf(file: string, line: number): Problem['excerpt'] {
  const buffer = Buffer.allocUnsafe(MOST_BYTES);
  let bytes: Buffer;
  try {
    const handle = openSync(file, 'r');
    bytes = buffer.subarray(0, readSync(handle, buffer));
    closeSync(handle);
  } catch {
    return undefined;
  }
  const lines = bytes
    .toString()
    .trimEnd()
    .split(/\r\n?|\n/);
  if (bytes.includes(0) || line > lines.length) return undefined;
  const first = Math.max(1, line - 2);
  return lines.slice(first - 1, line + 2).map((text, at) => ({ line: first + at, text: text.slice(0, 300) }));
}
