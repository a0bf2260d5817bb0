import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const COMBINED = /^(\S+) \S+ \S+ \[(\d\d)\/(\w{3})\/(\d{4}):[^\]]*\] "\S+ (\S+)[^"]*" (\d{3}) \S+ "[^"]*" "([^"]*)"$/;

/** The requests in a log of the "combined" format that Apache and nginx write, one at a time. */
export async function* requestsIn(file: URL | string) {
  let number = 0;
  for await (const line of createInterface({ input: createReadStream(file), crlfDelay: Number.POSITIVE_INFINITY })) {
    number++;
    const [, visitor, day, month = '', year, path = '', status, agent = ''] = COMBINED.exec(line) ?? [];
    if (!visitor) throw new Error(`Line ${number} of ${file} is not in the combined log format.`);
    yield {
      visitor,
      day: `${year}-${String(MONTHS.indexOf(month) + 1).padStart(2, '0')}-${day}`,
      campaign: /[?&]utm_campaign=([^&]+)/.exec(path)?.[1] ?? null,
      status: Number(status),
      robot: /bot|crawler|spider/i.test(agent),
    };
  }
}
