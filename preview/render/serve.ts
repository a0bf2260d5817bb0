import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { render } from '../../index.js';
import { loadDefault } from '../../src/load.js';
import type { Notice, Question, Target } from '../protocol.js';
import { Answerer } from './answerer.js';
import { disarm } from './disarm.js';
import { errorProblem } from './problems.js';
import type { traceFiles } from './trace-files.js';

const target = JSON.parse(process.argv.splice(2)[0] ?? '{}') as Target;
const send = (notice: Notice, then = () => {}) => void process.send?.(notice, undefined, undefined, then);

// A thread of its own, since an endless loop would keep this one from noticing that the server is gone.
const WATCHDOG = `setInterval(() => {
  try { process.kill(${process.ppid}, 0); } catch { process.kill(process.pid, 'SIGKILL'); }
}, 1000);`;

let wanted = false;

/** Loads the libraries while nobody waits. A question cuts it short. */
async function warmUp(): Promise<void> {
  const rows = [{ name: 'Warm', day: '2026-01-01', amount: 1.5 }];
  const steps = [
    () => loadDefault(fileURLToPath(new URL('../../index.js', import.meta.url))),
    async () => (await import('jiti')).createJiti(import.meta.url).transform({ source: 'let a: 1', ts: true }),
    ...['pdf', 'html', 'xlsx'].map((name) => () => render(rows, name, { title: 'Warm', totals: { amount: 'sum' } })),
  ];
  for (const step of steps) {
    await new Promise((resolve) => setTimeout(resolve, 1));
    if (wanted) return;
    // Whatever fails here fails again in the render that needs it, and is shown then.
    await step().catch(() => {});
  }
}

/** Answers the server's questions until the process is ended. */
export function serve(startTelling: ReturnType<typeof traceFiles>): void {
  new Worker(WATCHDOG, { eval: true }).unref();

  process.on('disconnect', () => process.exit());
  process.on('uncaughtException', (error) => {
    // Between questions, only the terminal can tell of it.
    console.error(error);
    send({ crash: errorProblem(error) }, () => process.exit(1));
  });

  const ready = warmUp().then(() => {
    startTelling((sighting) => send({ sighting }));
    disarm();
    return new Answerer(target);
  });

  process.on('message', async (question: Question) => {
    wanted = true;
    send({ answer: await (await ready).answer(question) });
  });
}
