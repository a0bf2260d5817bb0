import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { type REPLEval, type REPLServer, start } from 'node:repl';
import { PassThrough } from 'node:stream';
import { inspect } from 'node:util';
import { loadProject, type Project } from '../../src/config.js';
import { messageOf, TallypressError } from '../../src/errors.js';
import type { WarningHandler } from '../../src/warnings.js';
import { openScope } from './scope.js';
import { show } from './show.js';

/** Runs the console until it is left. `rows` is how many of a table it prints. */
export async function openConsole(rows: number, onWarning: WarningHandler): Promise<void> {
  const project = await loadProject();
  const scope = await openScope(project);
  for (const message of scope.problems) onWarning({ code: 'IMPORT_FAILED', message });
  const typed = process.stdin.isTTY === true;
  if (typed) process.stdout.write(greeting(scope.values));

  const printed = new WeakMap<object, string>();
  const script = new PassThrough();
  const server: REPLServer = start({
    prompt: typed ? 'tallypress> ' : '',
    input: typed ? process.stdin : script,
    output: process.stdout,
    terminal: typed && process.stdout.isTTY,
    // In a context of its own, a typed-in Date or Set would not be an instance of ours.
    useGlobal: true,
    ignoreUndefined: true,
    breakEvalOnSigint: true,
    writer(value: unknown) {
      if (value instanceof TallypressError) return `${value.code}: ${value.message}`;
      return printed.get(Object(value)) ?? inspect(value, { colors: server.useColors });
    },
  });
  const left = once(server, 'exit');
  for (const [name, value] of Object.entries(scope.values))
    Object.defineProperty(server.context, name, { value, writable: true, configurable: true, enumerable: true });

  // Node's writer cannot wait, so a table is rendered between evaluating and writing.
  afterEachLine(server, async (value) => {
    const text = await show(value, rows, { terminal: process.stdout, onWarning });
    if (text !== undefined) printed.set(value as object, text);
  });
  server.defineCommand('rows', {
    help: 'Set how many rows of a table are printed',
    action(text) {
      if (/^[1-9]\d*$/.test(text.trim())) rows = Number(text);
      else this.output.write(`Give a whole number, as in .rows 100. It is ${rows} now.\n`);
      this.displayPrompt();
    },
  });
  if (typed) keepHistory(server, project, onWarning);
  await (typed ? left : Promise.race([left, feed(server, script).then(() => left)]));
  await scope.close();
}

function greeting({ databases, reports }: Record<'databases' | 'reports', object>): string {
  const names = (record: object) => Object.keys(record).join(', ') || 'none';
  return [
    'The API is in scope, and await works. Tab completes; .help lists the commands.',
    `  databases   ${names(databases)} (db is the default one)`,
    `  reports     ${names(reports)}`,
    "  load(file)  a file's default export\n",
  ].join('\n');
}

function afterEachLine(server: REPLServer, prepare: (value: unknown) => Promise<void>): void {
  const evaluate = server.eval;
  const wrapped: REPLEval = (code, context, file, done) =>
    evaluate.call(server, code, context, file, (...outcome) => {
      // Completion evaluates too, but with no line end.
      if (outcome[0] || !code.endsWith('\n')) return done(...outcome);
      prepare(outcome[1]).then(
        () => done(...outcome),
        (error: Error) => done(error, undefined),
      );
    });
  Object.assign(server, { eval: wrapped });
}

function keepHistory(server: REPLServer, { file, folder }: Project, warn: WarningHandler): void {
  const path = join(file ? folder : homedir(), '.tallypress', 'console-history');
  try {
    mkdirSync(dirname(path), { recursive: true });
    server.setupHistory(path, () => {});
  } catch (error) {
    warn({ code: 'FILE_NOT_WRITABLE', message: `What you type will not be remembered: ${messageOf(error)}` });
  }
}

/** Node would start all piped lines at once, and leave before they end. Its prompt is the sign that one is done. */
async function feed(server: REPLServer, script: PassThrough): Promise<void> {
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY })) {
    await new Promise<void>((resolve) => {
      server.displayPrompt = () => resolve();
      script.write(`${line}\n`);
    });
  }
  script.end();
}
