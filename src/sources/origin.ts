import { type ErrorCode, TallypressError } from '../errors.js';
import type { WarningHandler } from '../warnings.js';

export interface Spot {
  line?: number | undefined;
  column?: string | undefined;
}

/** What is being read. It words every message about it, so that each says where. */
export class Origin {
  constructor(
    /** Undefined for text, bytes and streams. */
    readonly file: string | undefined,
    private readonly onWarning: WarningHandler,
    /** What this kind of file calls a line. */
    readonly lineWord = 'line',
  ) {}

  withRows(): Origin {
    return new Origin(this.file, this.onWarning, 'row');
  }

  error(message: string, spot: Spot = {}, code: ErrorCode = 'INVALID_FILE', cause?: unknown): TallypressError {
    return new TallypressError(code, this.#describe(message, spot), { file: this.file, ...spot, cause });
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
