// What every peer is given: the ledger, the file to write, and the font that Tallypress embeds.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

export const [input, output] = process.argv.slice(2);

const inter = (face) => createRequire(import.meta.url).resolve(`@expo-google-fonts/inter/${face}/Inter_${face}.ttf`);
export const [REGULAR, BOLD] = [inter('400Regular'), inter('600SemiBold')];

/** The header, then the rows. */
export async function records() {
  const { parse } = await import('csv-parse/sync');
  return parse(readFileSync(input));
}

/** A record with the types that a workbook should hold. */
export const typed = ([id, date, region, customer, item, qty, price, amount]) => [
  +id,
  new Date(date),
  region,
  customer,
  item,
  +qty,
  +price,
  +amount,
];
