import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import type { SendMailOptions } from 'nodemailer';
import MailComposer from 'nodemailer/lib/mail-composer';
import { fileError } from '../../errors.js';
import { lazyPackage } from '../../lazy.js';
import { Spool } from '../../spool.js';
import type { Attachment, Message } from './message.js';

const yazl = lazyPackage<typeof import('yazl')>('yazl');
const CHUNK = 64 * 1024;

/** A stream that opens nothing until it is read. Its reader reports its errors. */
const lazily = (chunks: AsyncIterable<Buffer>) => Readable.from(chunks, { objectMode: false }).on('error', () => {});

async function* fileChunks(path: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(path);
  } catch (cause) {
    throw fileError('read', path, cause);
  }
}

async function* zipChunks(attachments: readonly Attachment[], mtime: Date): AsyncGenerator<Buffer> {
  const zip = new (yazl().ZipFile)();
  const output = zip.outputStream as Readable;
  const fail = (error: Error) => output.destroy(error);
  const sources = attachments.map(({ path, name }) => {
    const source = lazily(fileChunks(path)).on('error', fail);
    zip.addReadStream(source, name, { mtime });
    return source;
  });
  zip.on('error', fail).end();
  try {
    yield* output;
  } finally {
    for (const source of sources) source.destroy();
  }
}

/** Lends the message in nodemailer's terms. Bcc is left out: it belongs to the envelope alone. */
export async function withFields<Result>(
  { messageId, from, to, cc, replyTo, subject, text, html, attachments, zip }: Message,
  date: Date,
  use: (fields: SendMailOptions) => Promise<Result>,
): Promise<Result> {
  const parts =
    zip === undefined
      ? attachments.map(({ path, name, mediaType }) => ({ name, mediaType, content: lazily(fileChunks(path)) }))
      : [{ name: zip, mediaType: 'application/zip', content: lazily(zipChunks(attachments, date)) }];
  try {
    return await use({
      ...{ messageId, from, to: [...to], cc: [...cc], replyTo, subject, text, html, date },
      // RFC 3834: this keeps out-of-office replies away.
      headers: { 'Auto-Submitted': 'auto-generated' },
      disableFileAccess: true,
      disableUrlAccess: true,
      attachments: parts.map(({ name, mediaType, content }) => ({
        filename: name,
        contentType: mediaType,
        // Base64 keeps a text file's line ends as they are.
        contentTransferEncoding: 'base64',
        content,
      })),
    });
  } finally {
    for (const { content } of parts) content.destroy();
  }
}

/** A message as it goes over the wire, in a temporary file: its size is exact, and no attachment can fail halfway. */
export interface Encoded {
  readonly message: Message;
  readonly date: Date;
  readonly size: number;
  read(): Readable;
  close(): void;
}

export async function encode(message: Message, date: Date): Promise<Encoded> {
  const spool = new Spool();
  try {
    await withFields(message, date, async (fields) => {
      // The composer gives many small pieces, and each write would be a system call.
      const held: Buffer[] = [];
      let size = 0;
      for await (const chunk of new MailComposer({ ...fields, newline: 'windows' }).compile().createReadStream()) {
        held.push(chunk as Buffer);
        size += (chunk as Buffer).length;
        if (size < CHUNK) continue;
        await spool.append(Buffer.concat(held.splice(0)));
        size = 0;
      }
      await spool.append(Buffer.concat(held));
    });
  } catch (error) {
    spool.close();
    throw error;
  }
  async function* chunks() {
    for (let at = 0; at < spool.size; at += CHUNK) yield await spool.read(at, Math.min(CHUNK, spool.size - at));
  }
  return { message, date, size: spool.size, read: () => lazily(chunks()), close: () => spool.close() };
}
