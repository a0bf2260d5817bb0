import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { messageOf } from '../../errors.js';
import { DraftFile } from '../../render/draft-file.js';
import { alike, type Carrier, type Line } from './carrier.js';

/** Writes each message as an `.eml` file. */
export function outboxCarrier(folder: string): Carrier {
  const send: Line['send'] = async (encoded, addresses) => {
    const stamp = encoded.date.toISOString().replace(/[-:]|\.\d+/g, '');
    const who = (addresses[0] ?? '').replace(/[^\p{L}\p{N}@.+-]/gu, '-');
    // The Message-ID would not do as a name: a resend has the same one.
    const name = `${stamp}-${[...who].slice(0, 48).join('')}-${randomBytes(6).toString('hex')}.eml`;
    const draft = new DraftFile(join(folder, name));
    try {
      // The envelope shows who is in bcc, under a header that no mail program sends to.
      await draft.write(Buffer.from(`X-Envelope-To: ${addresses.join(',\r\n ')}\r\n`));
      for await (const chunk of encoded.read()) await draft.write(chunk as Buffer);
      await draft.finish();
      await draft.publish();
      return { deliveries: addresses.map((address) => ({ address, status: 'sent', file: draft.path })) };
    } catch (error) {
      await draft.discard();
      return { deliveries: alike(addresses, 'deferred', messageOf(error)), trouble: 'barred' };
    }
  };
  return { open: async () => ({ send, release() {} }), close: async () => {} };
}
