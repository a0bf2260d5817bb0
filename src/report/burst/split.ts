import { deserialize, serialize } from 'node:v8';
import { TallypressError } from '../../errors.js';
import { pacer } from '../../pace.js';
import { Spool } from '../../spool.js';
import type { ReadContext } from '../../table/reading.js';
import { Table } from '../../table/table.js';
import { groupedBy, openTabular } from '../../table/tabular.js';
import { type AnyRow, columnOrBlank, type Value } from '../../values/column.js';
import { keyOf } from '../../values/compare.js';
import { asText } from '../../values/convert.js';

/** The rows of one key. */
interface Share {
  readonly key: Value;
  readonly rowCount: number;
  load(): Promise<Table>;
}

export interface Split {
  /** By the key as text, in the order of the data. Rows whose key is null or blank are under `''`. */
  readonly shares: ReadonlyMap<string, Share>;
  /** The columns that each share is still to be grouped by. */
  readonly groupBy: readonly string[];
  close(): void;
}

type Place = readonly [start: number, length: number];

/** A key's chunks in the spool each point to the one before, so a key costs the same memory however many it has. */
interface Pile {
  readonly key: Value;
  rowCount: number;
  held: AnyRow[];
  last?: Place;
}

const MOST_ROWS_HELD = 50_000;

/** Reads rows once, in any order, and sorts them by key. What does not fit in memory goes to a temporary file. */
export async function splitRows(data: unknown, by: string, context: ReadContext): Promise<Split> {
  const reading = await openTabular(data, context);
  const piles = new Map<string, Pile>();
  let spool: Spool | undefined;
  try {
    const { type, scale = 0 } = columnOrBlank(reading.columns, by);
    if (type === 'float' || scale > 0) {
      const message = `The burst is by "${by}", which holds fractions, so keys such as 1.1 and 1.10 would be one. Declare it as text where it is read.`;
      throw new TallypressError('INVALID_DATA', message, { column: by });
    }
    const canonical = type === 'bigdecimal' ? keyOf(type) : (value: Value) => value;
    const [pace, touched] = [pacer(context.signal), new Set<Pile>()];
    let held = 0;
    for await (const batch of reading.batches) {
      for (const row of batch) {
        const key = row[by] ?? null;
        const text = key === null ? '' : asText(canonical(key));
        const name = text.trim() === '' ? '' : text;
        let pile = piles.get(name);
        if (!pile) {
          pile = { key, rowCount: 0, held: [] };
          piles.set(name, pile);
        }
        pile.held.push(row);
        pile.rowCount++;
        touched.add(pile);
      }
      held += batch.length;
      if (held >= MOST_ROWS_HELD) {
        spool ??= new Spool();
        await spill(touched, spool);
        touched.clear();
        held = 0;
      }
      await pace();
    }
  } catch (error) {
    spool?.close();
    throw error;
  } finally {
    await reading.close();
  }
  const shares = new Map<string, Share>();
  for (const [name, pile] of piles) {
    // The grand totals that came with the data are everyone's, so no share gets them.
    const load = async () => Table.of({ columns: reading.columns, rows: await gather(pile, spool) });
    shares.set(name, { key: pile.key, rowCount: pile.rowCount, load });
  }
  return { shares, groupBy: groupedBy(data).filter((name) => name !== by), close: () => spool?.close() };
}

async function spill(piles: Iterable<Pile>, spool: Spool): Promise<void> {
  const chunks: Buffer[] = [];
  let end = spool.size;
  for (const pile of piles) {
    const chunk = serialize([pile.last, pile.held]);
    chunks.push(chunk);
    pile.last = [end, chunk.length];
    pile.held = [];
    end += chunk.length;
  }
  await spool.append(Buffer.concat(chunks));
}

async function gather(pile: Pile, spool: Spool | undefined): Promise<AnyRow[]> {
  const chunks = [pile.held];
  for (let place = pile.last; place && spool; ) {
    const [before, rows] = deserialize(await spool.read(...place)) as [Place | undefined, AnyRow[]];
    chunks.push(rows);
    place = before;
  }
  return chunks.reverse().flat();
}
