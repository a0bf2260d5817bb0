const PLACES = ['Coast', 'Delta', 'Highlands', 'Île', 'Valley'];
const GOODS = ['rope', 'sail, patched', 'anchor', 'oar "pair"', 'lantern'];

/** A sales ledger as CSV, the same on every run. Amounts have two decimals. */
export function ledgerCsv(rows) {
  const lines = ['id,date,region,customer,item,qty,price,amount'];
  for (let id = 1; id <= rows; id++) {
    const [qty, cents] = [1 + ((id * 7) % 40), 50 + ((id * 7919) % 49_950)];
    const date = new Date(Date.UTC(2025, 0, 1 + ((id * 31) % 365))).toISOString().slice(0, 10);
    const item = `"${GOODS[id % 5].replaceAll('"', '""')}"`;
    lines.push(
      [
        id,
        date,
        PLACES[(id * 3) % 5],
        `Harbour ${id % 97}`,
        item,
        qty,
        (cents / 100).toFixed(2),
        ((qty * cents) / 100).toFixed(2),
      ].join(),
    );
  }
  return `${lines.join('\n')}\n`;
}
