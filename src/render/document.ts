import { messageOf, TallypressError, throwIfAborted } from '../errors.js';
import type { LayoutContext } from '../layout/lay-table.js';
import type { Hide } from '../layout/style/options.js';
import { now } from '../values/time.js';
import { emitWarning, type WarningHandler } from '../warnings.js';
import type { CallSettings } from './call.js';
import { type Format, findFormat } from './format.js';
import { Output, type Send } from './output.js';
import type { FormatContext, Painter, Terminal } from './painter.js';
import { resolveStyle, type StyleLayers } from './template.js';
import type { Style } from './template-style.js';

/** What belongs to the controller that is drawing. */
interface Scope {
  readonly layers: StyleLayers;
  readonly style: Style;
  readonly settings: object;
  /** Shared by all that draw into one document of the file. */
  readonly naming: { title: string | undefined };
}

/** One file being written: its format's painter, its output, and the style of whichever controller is drawing. */
export class Document {
  readonly format: Format;
  readonly signal: AbortSignal;
  readonly warn: WarningHandler;
  readonly #output: Output;
  readonly #onProgress: CallSettings['onProgress'];
  readonly #terminal: Terminal | undefined;
  #scope: Scope | undefined;
  #painter: Painter | undefined;
  #rows = 0;

  private constructor(format: Format, send: Send, signal: AbortSignal, call: CallSettings) {
    this.format = format;
    this.signal = signal;
    this.warn = call.onWarning ?? emitWarning;
    this.#output = new Output(send, signal);
    this.#onProgress = call.onProgress;
    this.#terminal = call.terminal?.isTTY ? call.terminal : undefined;
  }

  /** Runs `draw` on a new document and ends it. Any of `signals` stops it at once. */
  static async write(
    format: Format,
    send: Send,
    call: CallSettings,
    signals: (AbortSignal | undefined)[],
    draw: (document: Document) => Promise<void>,
  ) {
    const stop = new AbortController();
    const document = new Document(format, send, stop.signal, call);
    const sources = signals.filter((signal) => signal instanceof AbortSignal);
    const forward = () => stop.abort(sources.find((signal) => signal.aborted)?.reason);
    const stopped = new Promise<void>((resolve) => stop.signal.addEventListener('abort', () => resolve()));
    try {
      for (const signal of sources) throwIfAborted(signal);
      for (const signal of sources) signal.addEventListener('abort', forward);
      await Promise.race([draw(document).then(() => document.#end()), stopped]);
      throwIfAborted(stop.signal);
    } catch (error) {
      // Whatever is still drawing ends at its next pause, and releases its source.
      stop.abort(error);
      if (error instanceof TallypressError) throw error;
      throw new TallypressError('RENDER_FAILED', `Writing ${format.name} failed: ${messageOf(error)}`, {
        cause: error,
      });
    } finally {
      for (const signal of sources) signal.removeEventListener('abort', forward);
      document.#painter?.dispose?.();
    }
  }

  get layers(): StyleLayers | undefined {
    return this.#scope?.layers;
  }

  get style(): Style {
    return this.#present.style;
  }

  get painter(): Painter {
    return this.#painter as Painter;
  }

  get #present(): Scope {
    return this.#scope as Scope;
  }

  /** Runs one controller's hooks under its style. The first to come opens the painter. */
  async within(layers: StyleLayers, title: unknown, separate: boolean, draw: () => Promise<void>): Promise<void> {
    throwIfAborted(this.signal);
    const outer = this.#scope;
    const resolved = resolveStyle(layers, this.format);
    const naming = outer && !separate ? outer.naming : { title: undefined };
    this.#scope = { layers, ...resolved, naming };
    this.suggestTitle(resolved.style.metadata.title ?? title);
    this.#painter ??= await this.format.open(this.#formatContext());
    const { painter } = this;
    if (separate) (painter.beginDocument ?? painter.pageBreak)?.call(painter);
    await draw();
    if (separate) (painter.endDocument ?? painter.pageBreak)?.call(painter);
    this.#scope = outer ?? this.#scope;
  }

  suggestTitle(title: unknown): void {
    if (typeof title === 'string' && title !== '') this.#present.naming.title ??= title;
  }

  pause(): Promise<void> {
    return this.#output.pause();
  }

  layoutContext(): LayoutContext {
    return {
      settings: this.style,
      plain: this.format.plain?.(this.#present.settings),
      warn: this.warn,
      signal: this.signal,
      hides: (hide) => hidesIn(hide, this.format),
      pause: () => this.pause(),
      flush: () => this.#output.flush(),
      progress: (rows) => {
        this.#rows += rows;
        this.#onProgress?.({ rows: this.#rows });
      },
    };
  }

  #formatContext(): FormatContext {
    const present = () => this.#present;
    return {
      get style() {
        return present().style;
      },
      get settings() {
        return present().settings;
      },
      get title() {
        return present().naming.title;
      },
      now: now(),
      terminal: this.#terminal,
      warn: this.warn,
      write: (chunk) => this.#output.write(chunk),
      pause: () => this.pause(),
    };
  }

  async #end(): Promise<void> {
    throwIfAborted(this.signal);
    await this.#painter?.end?.();
    await this.#output.flush();
  }
}

/** A misspelt format is an error, or the row that it should hide would be shown. */
function hidesIn(hide: Hide | undefined, { name }: Format): boolean {
  return typeof hide === 'object' ? hide.map((each) => findFormat(each).name).includes(name) : hide === true;
}
