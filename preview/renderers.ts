import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Answer, Notice, Problem, Question, Sighting, Target } from './protocol.js';

const WORKER = fileURLToPath(new URL('./worker.js', import.meta.url));
/** A new spare would take processor time from the render and the browser, so it waits for a slow one no longer than this. */
const SPARE_DELAY_MS = 1000;
/** A render that nobody waits for any more has this long to finish, and to run its `cleanup`. */
const GRACE_MS = 2000;

/**
 * The processes that run the user's code, each on one question at a time. One that has answered is used again until a
 * file changes. A spare has the libraries loaded and none of the user's files.
 */
export class Renderers {
  readonly #target: Target;
  readonly #onSighting: (sighting: Sighting) => void;
  readonly #all = new Set<ChildProcess>();
  /** Those whose modules and data are as the files are now. */
  readonly #current = new Set<ChildProcess>();
  #idle: ChildProcess | undefined;
  #spare: ChildProcess | undefined;
  #closed = false;

  constructor(target: Target, onSighting: (sighting: Sighting) => void) {
    this.#target = target;
    this.#onSighting = onSighting;
    this.#keepSpare();
  }

  /** Gives nothing if the process was ended, as it is when a file changes meanwhile. */
  async ask(question: Question, signal: AbortSignal): Promise<Answer | undefined> {
    const child = this.#take(question.download === true);
    const stop = () => this.#end(child);
    const leave = () => {
      grace = setTimeout(stop, GRACE_MS).unref();
    };
    let grace: NodeJS.Timeout | undefined;
    signal.addEventListener('abort', leave);
    const slow = setTimeout(() => this.#keepSpare(), SPARE_DELAY_MS);
    const answer = await answerOf(child, question);
    clearTimeout(slow);
    clearTimeout(grace);
    signal.removeEventListener('abort', leave);
    if (this.#current.has(child) && !this.#idle) this.#idle = child;
    else stop();
    this.#keepSpare();
    return answer;
  }

  /** Drops all that has been loaded. A download goes on. */
  forget(): void {
    for (const child of this.#current) this.#end(child);
  }

  close(): void {
    this.#closed = true;
    for (const child of this.#all) this.#end(child);
  }

  #take(forDownload: boolean): ChildProcess {
    const child = (forDownload ? undefined : this.#idle) ?? this.#spare ?? this.#start();
    if (child === this.#idle) this.#idle = undefined;
    if (child === this.#spare) this.#spare = undefined;
    if (!forDownload) this.#current.add(child);
    return child;
  }

  #keepSpare(): void {
    if (!this.#closed) this.#spare ??= this.#start();
  }

  #start(): ChildProcess {
    const child = fork(WORKER, [JSON.stringify(this.#target)], {
      serialization: 'advanced',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.#all.add(child);
    child.on('message', (notice: Notice) => {
      if (!this.#current.has(child) || Object(notice) !== notice) return;
      if ('sighting' in notice) this.#onSighting(notice.sighting);
      else if ('crash' in notice) this.#release(child);
    });
    return child.on('error', () => this.#release(child)).on('exit', () => this.#end(child));
  }

  #release(child: ChildProcess): void {
    this.#current.delete(child);
    if (child === this.#idle) this.#idle = undefined;
    if (child === this.#spare) this.#spare = undefined;
  }

  #end(child: ChildProcess): void {
    this.#release(child);
    this.#all.delete(child);
    // An endless loop heeds no other signal.
    child.kill('SIGKILL');
  }
}

function answerOf(child: ChildProcess, question: Question): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const finish = (answer: Answer | undefined) => {
      child.off('message', onMessage).off('exit', onExit).off('error', onError);
      resolve(answer);
    };
    const fail = (problem: Problem) => finish({ panel: {}, problems: [problem] });
    const failWith = (message: string) => fail({ severity: 'error', code: 'RENDER_FAILED', message });
    const onMessage = (notice: Notice) => {
      // The user's code can send messages too.
      if (Object(notice) !== notice) return;
      if ('answer' in notice) finish(notice.answer);
      else if ('crash' in notice) fail(notice.crash);
    };
    const onExit = (code: number | null, signal: string | null) => {
      if (child.killed) return finish(undefined);
      const how = signal ?? `exit code ${code}`;
      failWith(`The report ended its process (${how}). Look for process.exit(), or in the terminal for a crash.`);
    };
    const onError = ({ message }: Error) => failWith(`The rendering process cannot be reached: ${message}`);
    child.on('message', onMessage).prependListener('exit', onExit).on('error', onError).send(question);
  });
}
