// The benchmark's data: a sales ledger that is the same on every run. `node bench/ledger.mjs 1000` prints one.
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';

export const REGIONS = ['Coast', 'Delta', 'Highlands', 'Islands', 'Plains', 'Valley'];
const NAMES = [
  'Åkerlund',
  'Baptiste',
  'Carmody',
  'Dvorak',
  'Eze',
  'Fontaine',
  'Grün',
  'Haddad',
  'Ibarra',
  'Jansen',
  'Kovac',
  'Lund',
];
const KINDS = ['Marine', 'Bakery', 'Garage', 'Print', 'Timber', 'Textiles'];
const WARES = ['rope', 'shackle', 'pulley', 'cleat', 'fender', 'lamp', 'anchor', 'pump'];
const GRADES = ['Bronze', 'Tarred', 'Light', 'Spare', 'Extra long'];

/** Yields the CSV text in pieces. */
export function* ledgerCsv(rows) {
  let seed = 0x9e3779b9;
  const roll = (sides) => {
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    seed ^= seed << 5;
    return (seed >>> 0) % sides;
  };
  const any = (list) => list[roll(list.length)];
  let text = 'id,date,region,customer,item,qty,price,amount\n';
  for (let id = 1; id <= rows; id++) {
    const day = new Date(Date.UTC(2025, 0, 1 + roll(365))).toISOString().slice(0, 10);
    const ware = `${any(GRADES)} ${any(WARES)}`;
    const item = roll(10) === 0 ? `"${ware}, crated"` : ware;
    const [qty, cents] = [1 + roll(40), 50 + roll(49_950)];
    const customer = `${any(NAMES)} ${any(KINDS)} ${1 + roll(99)}`;
    text += `${id},${day},${any(REGIONS)},${customer},${item},${qty},${(cents / 100).toFixed(2)},${((qty * cents) / 100).toFixed(2)}\n`;
    if (id % 1000 > 0) continue;
    yield text;
    text = '';
  }
  yield text;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  await pipeline(ledgerCsv(Number(process.argv[2] ?? 1000)), process.stdout);
