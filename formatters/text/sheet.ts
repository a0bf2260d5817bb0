import type { FormatContext } from '../../format.js';
import { Ink } from './ink.js';
import type { TextSettings } from './settings.js';

/** What one block is written on and with. */
export interface Sheet {
  readonly settings: Readonly<TextSettings>;
  readonly ink: Ink;
  readonly ellipsis: string;
  /** The longest line. A terminal's may change at any time. */
  limit(): number | null;
  write(chunk: string | Uint8Array): void;
}

export function sheetOf({ settings, style, terminal, write }: FormatContext<TextSettings>): Sheet {
  return {
    settings,
    ink: new Ink(settings, terminal),
    ellipsis: style.labels.ellipsis,
    // A terminal that does not know its size says 0.
    limit: () => settings.width ?? (terminal ? Math.max(10, terminal.columns || 80) : null),
    write,
  };
}
