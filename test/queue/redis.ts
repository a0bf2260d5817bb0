import { randomBytes } from 'node:crypto';
import { connect, createServer } from 'node:net';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';

/** A queue's URL with a prefix of its own, whose keys are deleted when the running test ends. */
export function freshQueue(context, lease = 1) {
  const server = process.env.TEST_REDIS_URL;
  if (!server) {
    if (process.env.CI) throw new Error('TEST_REDIS_URL is not set, and CI skips nothing');
    console.warn(`Skipped "${context.task.name}": TEST_REDIS_URL is not set.`);
    context.skip('TEST_REDIS_URL is not set');
  }
  const prefix = `tallypress-test-${randomBytes(6).toString('hex')}`;
  const redis = new Redis(server);
  const keys = async (pattern = '*') => [
    ...new Set((await redis.scanStream({ match: `${prefix}:${pattern}`, count: 1000 }).toArray()).flat()),
  ];
  const forget = async () => {
    for (const key of await keys()) await redis.del(key);
  };
  onTestFinished(async () => {
    await forget();
    redis.disconnect();
  });
  const url = new URL(server);
  url.search = `prefix=${prefix}&lease=${lease}`;
  return { url: url.href, redis, prefix, keys, forget };
}

/** A line to the same queue that a test can cut. `watch` sees what a client sends, and may have the answer lost. */
export async function proxied(queueUrl, watch = () => false) {
  const url = new URL(queueUrl);
  const target = { host: url.hostname, port: Number(url.port || 6379) };
  const sockets = new Set();
  let down = false;
  const server = createServer({ noDelay: true }, (client) => {
    if (down) return client.destroy();
    const upstream = connect({ ...target, noDelay: true });
    let loseAnswer = false;
    client.on('data', (bytes) => {
      loseAnswer ||= watch(bytes.toString('latin1'));
      upstream.write(bytes);
    });
    upstream.on('data', (bytes) => (loseAnswer ? client.destroy() : client.write(bytes)));
    for (const socket of [client, upstream]) {
      sockets.add(socket);
      socket.on('error', () => {});
      socket.on('close', () => {
        sockets.delete(socket);
        client.destroy();
        upstream.destroy();
      });
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const cut = () => {
    down = true;
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    cut();
    server.close();
  });
  url.host = `127.0.0.1:${server.address().port}`;
  const mend = () => {
    down = false;
  };
  return { url: url.href, cut, mend };
}
