import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A loopback proxy before a test server, whose connections can be cut or made to go quiet. */
export async function proxyFor(target) {
  const url = new URL(target);
  const upstream = { host: url.hostname, port: Number(url.port || (url.protocol.startsWith('p') ? 5432 : 3306)) };
  const sockets = new Set();
  let received = 0;
  const server = createServer((near) => {
    const far = connect(upstream).on('data', (bytes) => {
      received += bytes.length;
    });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.pipe(to);
      from.on('error', () => {}).on('close', () => sockets.delete(from) && to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url.host = `127.0.0.1:${server.address().port}`;
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  const stop = () => {
    server.close();
    cut();
  };
  onTestFinished(stop);
  const silence = () => {
    for (const socket of sockets) socket.unpipe();
  };
  return { url: url.href, cut, stop, silence, received: () => received, open: () => sockets.size / 2 };
}
