// A config file with every key of the first release. The test gives it the port of its own mail server.
import { appendFileSync } from 'node:fs';
import { defineConfig, Report } from 'tallypress';

const port = Number(process.env.TEST_SMTP_PORT);
const sendMail = async ({ envelope }) => {
  appendFileSync('transported', `${envelope.to}\n`);
  return { accepted: envelope.to, rejected: [] };
};

export default defineConfig({
  databases: { default: 'sqlite::memory:', books: 'sqlite::memory:', unset: undefined },
  mailers: {
    default: 'outbox:mail',
    office: {
      host: '127.0.0.1',
      port,
      secure: false,
      auth: { user: 'clerk', pass: 'ledger' },
      tls: { minVersion: 'TLSv1.2' },
      requireTLS: false,
      allowPlainPassword: true,
      connections: 2,
      rate: 100,
      maxSize: 1_000_000,
      retries: 1,
      retryDelay: 10,
      connectTimeout: 30_000,
      timeout: 60_000,
    },
    relay: { url: `smtp://127.0.0.1:${port}?connections=1&retries=0` },
    wrapped: { transport: { sendMail }, rate: 100 },
    bare: { sendMail },
    unset: undefined,
  },
  reports: ['reports', 'lib/spare.ts', new Report({ name: 'inline', data: () => [{ n: 1 }], save: 'inline.csv' })],
  history: 'kept/runs',
  plugins: ['./lib/house.ts'],
  limits: {
    cellSize: 1000,
    columns: 3,
    nesting: 10,
    unpackedSize: 1_000_000,
    sharedStrings: 1_000_000,
    pixels: 1_000_000,
    rows: Number.POSITIVE_INFINITY,
    bins: 100,
  },
});
