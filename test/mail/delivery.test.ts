import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { never, reply, smtpServer } from '../support/smtp.ts';
import { attached, journal, letter, mailer, statuses } from './letters.ts';

const copies = (server) => server.received.map(({ recipients }) => recipients.join());
const burst = (sender, count, settings) => Promise.all(range(count, (n) => sender.send(letter([`c${n}`]), settings)));
const kinds = (deliveries) => [...new Set(statuses(deliveries))];
/** More than the sockets' buffers hold. */
const large = () => letter(['ada'], attached(file('a.csv', randomBytes(16_000_000))));

async function inTurn(sender, count) {
  const all = [];
  for (let n = 0; n < count; n++) all.push(await sender.send(letter([`c${n}`])));
  return all;
}

describe.each([{ hidePIPELINING: false }, { hidePIPELINING: true }])('with %o', (options) => {
  test('550 is named and final, and 451 is retried for that recipient alone', async () => {
    let busy = 2;
    const server = await smtpServer({
      ...options,
      recipient(address) {
        if (address.startsWith('bo') && busy-- > 0) throw reply(451);
      },
    });
    const [message, { log, ...hooks }] = [letter(['ada', 'nobody.certificate', 'bo']), journal()];
    expect(await mailer({ url: server.url }).send(message, hooks)).toEqual([
      { address: 'ada@example.com', status: 'sent' },
      { address: 'nobody.certificate@example.com', status: 'refused', reason: '550 No such user' },
      { address: 'bo@example.com', status: 'sent' },
    ]);
    expect(copies(server)).toEqual(['ada@example.com', 'bo@example.com']);
    expect(log.slice(1)).toEqual(['sent,refused,deferred', 'bo@example.com', 'deferred', 'bo@example.com', 'sent']);
    for (const { messageId, to } of server.received)
      expect([messageId, to.value.length]).toEqual([message.messageId, 3]);
  });

  test.each([
    ['sender', 451, ['sent', 'refused'], 1],
    ['sender', 421, ['sent', 'refused'], 1],
    ['sender', 550, ['refused', 'refused'], 0],
    ['sender', 530, ['deferred', 'deferred'], 0],
    ['data', 451, ['sent', 'refused'], 1],
    ['data', 554, ['refused', 'refused'], 0],
  ])('%s is answered once with %i', async (hook, code, expected, count) => {
    let calls = 0;
    const server = await smtpServer({ ...options, [hook]: () => calls++ === 0 && Promise.reject(reply(code)) });
    const deliveries = await mailer({ url: server.url }).send(letter(['ada', 'nobody']));
    expect([statuses(deliveries), server.received.length, calls]).toEqual([expected, count, count + 1]);
  });

  test('a line that drops after the data is uncertain, and nothing is sent again', async () => {
    const server = await smtpServer({ ...options, data: (_mail, line) => line.drop() });
    const deliveries = await mailer({ url: server.url }).send(letter(['ada', 'nobody']));
    expect([statuses(deliveries), copies(server), server.counts.connections]).toEqual([
      ['uncertain', 'refused'],
      ['ada@example.com'],
      1,
    ]);
  });
});

test('a line that drops within the data is retried, and one copy arrives', async () => {
  let calls = 0;
  const server = await smtpServer({ reading: (line) => calls++ === 0 && line.drop() });
  const { log, ...hooks } = journal();
  await mailer({ url: server.url }).send(large(), hooks);
  expect([log[1], log[3], server.received.length]).toEqual(['deferred', 'sent', 1]);
});

test('retries end, and the default ones need no settings', async () => {
  const server = await smtpServer({ recipient: () => server.counts.recipients <= 4 && Promise.reject(reply(450)) });
  expect(await mailer({ url: server.url, retries: 2 }).send(letter())).toMatchObject([
    { status: 'deferred', reason: '450 Not now' },
  ]);
  expect(server.counts.recipients).toBe(3);
  expect(statuses(await mailer(server.url).send(letter()))).toEqual(['sent']);
});

describe('a server that is down', () => {
  test.each([burst, inTurn])('costs 200 messages one round of retries (%#)', async (send) => {
    const server = await smtpServer({ connect: () => Promise.reject(reply(421, 'Down')) });
    const all = await send(mailer({ url: server.url }), 200);
    expect([kinds(all), all[199][0].reason]).toEqual([['deferred'], expect.stringContaining('421 Down')]);
    expect(server.counts.connections).toBeLessThanOrEqual(send === burst ? 64 : 5);
  });

  test('is recorded, though nothing was begun', async () => {
    const server = await smtpServer();
    await server.close();
    const { log, ...hooks } = journal();
    const [{ reason }] = await mailer({ url: server.url, retries: 1 }).send(letter(), hooks);
    expect([log, reason]).toEqual([['deferred', 'deferred'], expect.stringContaining('ECONNREFUSED')]);
  });

  test('and comes back gets every message once', async () => {
    const server = await smtpServer({ connect: () => server.counts.connections <= 8 && Promise.reject(reply(421)) });
    expect(kinds(await burst(mailer({ url: server.url }), 30))).toEqual(['sent']);
    expect([server.received.length, new Set(copies(server)).size]).toEqual([30, 30]);
  });

  test('is probed again after the mailer has given up', async () => {
    const server = await smtpServer({ connect: () => server.counts.connections === 1 && Promise.reject(reply(421)) });
    const sender = mailer({ url: server.url, retries: 0 });
    expect(kinds(await inTurn(sender, 2))).toEqual(['deferred']);
    await expect.poll(async () => statuses(await sender.send(letter())), { timeout: 60_000 }).toEqual(['sent']);
  });
});

describe('a server that hangs', () => {
  test.each([
    ['connect', { connectTimeout: 300 }, 'deferred', 0],
    ['sender', { timeout: 500 }, 'deferred', 0],
    ['reading', { timeout: 500 }, 'deferred', 0],
    ['data', { timeout: 1500 }, 'uncertain', 1],
  ])('at %s', async (hook, limits, status, count) => {
    const server = await smtpServer({ [hook]: never });
    const deliveries = await mailer({ url: server.url, retries: 1, ...limits }).send(
      hook === 'reading' ? large() : letter(),
    );
    expect([statuses(deliveries), server.received.length]).toEqual([[status], count]);
  });

  test('after every message leaves a few uncertain, and the rest unsent', async () => {
    const server = await smtpServer({ data: never });
    const all = statuses(await burst(mailer({ url: server.url, timeout: 1000, connections: 2 }), 200));
    const uncertain = all.filter((status) => status === 'uncertain').length;
    expect([uncertain, all.filter((status) => status === 'deferred').length]).toEqual([
      server.received.length,
      200 - uncertain,
    ]);
    expect(uncertain).toBeLessThanOrEqual(12);
  });

  test('up on one message still takes the others', async () => {
    const server = await smtpServer({ recipient: (address, line) => address.startsWith('c0') && line.drop() });
    expect(statuses(await inTurn(mailer({ url: server.url }), 3))).toEqual(['deferred', 'sent', 'sent']);
  });
});

describe('the pool', () => {
  test('keeps eight messages in flight to a slow server, on eight connections', async () => {
    const flight = { now: 0, most: 0 };
    const server = await smtpServer({ data: () => expect.poll(() => flight.most, { timeout: 60_000 }).toBe(8) });
    const before = () => {
      flight.most = Math.max(flight.most, ++flight.now);
    };
    const all = await burst(mailer(server.url), 40, { before, after: () => flight.now-- });
    expect([kinds(all), flight.most, server.counts.connections, server.received.length]).toEqual([['sent'], 8, 8, 40]);
  });

  test('makes do with the connections that the server allows', async () => {
    const server = await smtpServer({ maxClients: 2 });
    const all = await burst(mailer({ url: server.url, retries: 0 }), 30);
    expect([kinds(all), server.received.length]).toEqual([['sent'], 30]);
  });

  test('replaces a connection that has carried its share', async () => {
    const server = await smtpServer({ sender: ({ session }) => session.transaction > 3 && Promise.reject(reply(421)) });
    const all = await burst(mailer({ url: server.url }), 60);
    expect([kinds(all), server.received.length]).toEqual([['sent'], 60]);
  });

  test('starts messages no faster than the rate', async () => {
    const [server, starts, begun] = [await smtpServer(), [], performance.now()];
    await burst(mailer(`${server.url}?rate=10`), 6, { before: () => starts.push(performance.now() - begun) });
    expect(starts.map((time, n) => time >= n * 100)).toEqual(range(6, () => true));
  });
});

describe('hooks', () => {
  test('before runs once connected, and if it rejects nothing is sent', async () => {
    const server = await smtpServer();
    const sender = mailer(server.url);
    const before = () => Promise.reject(new Error(`disk full at ${server.counts.connections}`));
    await expect(sender.send(letter(), { before })).rejects.toThrow('disk full at 1');
    await sender.send(letter(['bo']));
    expect([copies(server), server.counts]).toEqual([['bo@example.com'], { connections: 1, recipients: 1 }]);
  });

  test('if after rejects, there is no further attempt', async () => {
    const server = await smtpServer({ recipient: () => Promise.reject(reply(451)) });
    const after = () => Promise.reject(new Error('disk full'));
    await expect(mailer({ url: server.url }).send(letter(), { after })).rejects.toThrow('disk full');
    expect(server.counts.recipients).toBe(1);
  });

  test('recipients narrows the envelope, and cannot widen it', async () => {
    const server = await smtpServer();
    const sender = mailer(server.url);
    await sender.send(letter(['ada', 'bo']), { recipients: ['bo@example.com'] });
    expect(await sender.send(letter(), { recipients: [] })).toEqual([]);
    expect((await failure(sender.send(letter(), { recipients: ['eve@example.com'] }))).message).toContain(
      'not a recipient',
    );
    expect([copies(server), server.received[0].to.text]).toEqual([
      ['bo@example.com'],
      'ada@example.com, bo@example.com',
    ]);
  });
});

describe('cancelling', () => {
  test.each([
    ['connect', never, 'deferred', 0],
    ['recipient', never, 'deferred', 0],
    ['data', () => sleep(50), 'sent', 1],
    ['data', never, 'uncertain', 1],
  ])('at %s (%#)', async (hook, then, status, count) => {
    const stop = new AbortController();
    const server = await smtpServer({ [hook]: () => Promise.resolve(stop.abort()).then(then) });
    const all = await burst(mailer({ url: server.url, connections: 1 }), 3, { signal: stop.signal });
    expect([statuses(all), server.received.length]).toEqual([[status, 'deferred', 'deferred'], count]);
  });

  test('close ends the wait for a retry', async () => {
    const server = await smtpServer({ recipient: () => Promise.reject(reply(451)) });
    const sender = mailer({ url: server.url, retryDelay: 1_000_000 });
    const deliveries = await sender.send(letter(), { after: () => void setImmediate(() => sender.close()) });
    expect(deliveries).toMatchObject([{ status: 'deferred', reason: '451 Not now' }]);
  });
});

test('size is judged when encoded, against our limit and the server’s', async () => {
  const message = letter(['ada'], attached(file('a.csv', randomBytes(9000))));
  const [open, strict] = [await smtpServer(), await smtpServer({ size: 11_000 })];
  expect(await mailer({ url: open.url, maxSize: 11_000 }).send(message)).toMatchObject([
    { status: 'refused', reason: expect.stringContaining('maxSize is 11000') },
  ]);
  expect(await mailer(strict.url).send(message)).toMatchObject([
    { status: 'refused', reason: 'The server takes at most 11000 bytes.' },
  ]);
  expect([open.counts.connections, strict.counts.recipients]).toEqual([0, 0]);
});

test.each([undefined, 'all.zip'])('a missing attachment sends nothing (zip: %s)', async (zip) => {
  const server = await smtpServer();
  const deliveries = await mailer(server.url).send(letter(['ada'], { ...attached(`${file('a', '')}.gone`), zip }));
  expect([deliveries, server.counts.connections]).toMatchObject([
    [{ status: 'deferred', reason: expect.stringContaining('There is no file') }],
    0,
  ]);
});
