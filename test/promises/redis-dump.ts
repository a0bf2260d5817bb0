// redis-1.json holds each key without its prefix, as [type, value]. A job's rows are bytes, and so in base64.
import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { root } from '../support/calls.ts';

/** The rows' bytes, with their files going to `home`. */
function rowsFor(base64, home) {
  const part = deserialize(Buffer.from(base64, 'base64'));
  return serialize({ ...part, paths: part.paths.map((path) => path.replace('/srv/reports', home)) });
}

/** Puts the stored keys under a test's prefix. Files go to `home` in place of /srv/reports, and `edit` may change the JSON. */
export async function loadDump({ redis, prefix }, home, edit = (text) => text) {
  const text = edit(readFileSync(root('test/promises/redis-1.json'), 'utf8')).replaceAll('/srv/reports', home);
  for (const [name, [type, value]] of Object.entries(JSON.parse(text))) {
    const key = `${prefix}:${name}`;
    if (type === 'string') await redis.set(key, value);
    else if (type === 'list') await redis.rpush(key, value);
    else if (type === 'set') await redis.sadd(key, value);
    else if (type === 'zset') for (const [score, member] of value) await redis.zadd(key, score, member);
    else if (type === 'hash') await redis.hset(key, value);
    else for (const [job, base64] of Object.entries(value)) await redis.hset(key, job, rowsFor(base64, home));
  }
}
