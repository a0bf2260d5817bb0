import { loadProject } from '../src/config.js';
import { messageOf, TallypressError } from '../src/errors.js';
import type { Definition } from '../src/report/definition.js';
import { loadRegistry, reportFrom } from '../src/report/registry.js';
import { logJson, oneLine } from './run-log.js';

// What the commands that run until they are stopped have in common.

interface Line {
  type: string;
  message: string;
  level?: 'info' | 'warning' | 'error';
  name?: string;
}

type Log = <Fields extends Line>(line: Fields) => void;

export function serviceLog(style: 'plain' | 'json'): Log {
  return ({ level = 'info', ...line }) => {
    if (style === 'json') return logJson({ level, ...line });
    const words = [line.name, level !== 'info' && level, line.message].filter(Boolean).join(': ');
    process.stderr.write(`${new Date().toISOString()} ${oneLine(words)}\n`);
  };
}

/** The reports that are named, or else those of the project that are `wanted`. One that cannot be loaded stops no other. */
export async function chooseReports(
  names: readonly string[],
  log: Log,
  wanted = (_: Definition) => true,
): Promise<Definition[]> {
  if (names.length === 0) {
    const { reports, failures } = await loadRegistry(await loadProject());
    for (const { code, message } of failures) log({ type: 'failed', level: 'error', code, message });
    return reports.map(({ report }) => report.definition).filter(wanted);
  }
  const chosen = new Map<string, Definition>();
  for (const name of new Set(names)) {
    const { definition } = (await reportFrom(name)).report;
    if (chosen.has(definition.name)) {
      const message = `Two of these reports are named "${definition.name}". They would share a history, so leave one out or rename it.`;
      throw new TallypressError('INVALID_DEFINITION', message);
    }
    chosen.set(definition.name, definition);
  }
  return [...chosen.values()];
}

/** Aborts at the first SIGTERM or SIGINT. The second ends the process at once. */
export function stopSignal(log: Log): AbortSignal {
  const stop = new AbortController();
  for (const [name, code] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const) {
    process.on(name, () => {
      if (stop.signal.aborted) process.exit(code);
      log({
        type: 'stopping',
        message: 'stopping once the messages in flight are recorded; a second signal stops at once',
      });
      stop.abort(new Error(`the process was sent ${name}.`));
    });
  }
  // A promise that one report forgot to await must not end the others.
  process.on('unhandledRejection', (thrown) => {
    log({ type: 'failed', level: 'error', message: `A promise that nothing awaited has failed: ${messageOf(thrown)}` });
  });
  return stop.signal;
}
