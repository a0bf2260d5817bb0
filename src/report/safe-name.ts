import { createHash } from 'node:crypto';

/** Leaves room for the rest of a name within the 255 bytes that file systems allow. */
const MOST_BYTES = 100;

export function digestOf(text: string, length: number): string {
  // As JSON, since UTF-8 would make all lone surrogates alike.
  return createHash('sha256').update(JSON.stringify(text)).digest('hex').slice(0, length);
}

/** A value in a path can name no other folder and no device, and holds nothing that a file system refuses. */
export function safeName(text: string): string {
  const name = text
    .normalize('NFC')
    .replace(/[\\/:*?"<>|\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '-')
    .replace(/^[. ]+|[. ]+$/g, (ends) => '-'.repeat(ends.length))
    .replace(/^(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³])(?= *(\.|$))/i, '$1_');
  if (Buffer.byteLength(name) <= MOST_BYTES) return name || '-';
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MOST_BYTES - 9));
  return `${name.slice(0, read)}~${digestOf(text, 8)}`;
}

/** A name that no other text has, on any disk. */
export function uniqueName(text: string): string {
  const readable = text.replace(/[^\w-]+/g, '-').slice(0, 48);
  return `${readable.replace(/^-/, '_')}-${digestOf(text, 16)}`;
}

/** Paths that any disk takes for the same one fold to the same text. */
export function folded(path: string): string {
  return path
    .normalize('NFKD')
    .toLowerCase()
    .toUpperCase()
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '');
}
