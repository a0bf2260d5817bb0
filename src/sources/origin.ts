import { type ErrorCode, TallypressError } from '../errors.js';
import { type LimitName, overLimit, rowSize, type SettledLimits } from '../limits.js';
import type { WarningHandler } from '../warnings.js';

interface Spot {
  line?: number | undefined;
  column?: string | undefined;
}

/** What is being read. It words every message about it, so that each says where. */
export class Origin {
  constructor(
    /** Undefined for text, bytes and streams. */
    readonly file: string | undefined,
    private readonly onWarning: WarningHandler,
    readonly limits: SettledLimits,
    /** What this kind of file calls a line. */
    readonly lineWord = 'line',
  ) {}

  withRows(): Origin {
    return new Origin(this.file, this.onWarning, this.limits, 'row');
  }

  error(message: string, spot: Spot = {}, code: ErrorCode = 'INVALID_FILE', cause?: unknown): TallypressError {
    return new TallypressError(code, this.#describe(message, spot), { file: this.file, ...spot, cause });
  }

  overLimit(name: LimitName, what: string, remedy: string, spot: Spot = {}): TallypressError {
    return overLimit(name, this.limits[name], { what: this.#describe(what, spot), remedy, file: this.file, ...spot });
  }

  checkColumns(count: number, line?: number): void {
    if (count > this.limits.columns)
      throw this.overLimit('columns', 'there are too many columns', 'Leave some out', { line });
  }

  checkCellSize(length: number, line?: number, remedy = 'Shorten it'): void {
    if (length > this.limits.cellSize)
      throw this.overLimit('cellSize', 'a cell has too many characters', remedy, { line });
  }

  /** For a row whose end has not come yet. */
  checkRowSize(length: number, line?: number): void {
    if (length <= rowSize(this.limits)) return;
    const what = `a row has not ended after ${length} characters, which is far more than a cell may have`;
    throw this.overLimit('cellSize', what, 'Shorten it', { line });
  }

  warn(code: string, message: string, spot: Spot = {}): void {
    this.onWarning({ code, message: this.#describe(message, spot), file: this.file, ...spot });
  }

  #describe(message: string, { line, column }: Spot): string {
    const parts = [
      this.file ?? 'The input',
      line && `${this.lineWord} ${line}`,
      column !== undefined && `column "${column}"`,
    ];
    return `${parts.filter(Boolean).join(', ')}: ${message}`;
  }
}
