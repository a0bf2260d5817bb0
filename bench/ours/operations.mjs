// Loads a ledger, runs one operation, and prints its time and the heap that the table and the result hold. Needs --expose-gc.
import { readTable } from '../../dist/index.js';

const OPERATIONS = {
  load: (table) => table,
  group: (table) => table.groupBy('customer').table,
  sort: (table) => table.sortBy('customer', 'amount'),
  join: (table) => table.join(table.select('id', 'qty').renameColumns({ qty: 'again' }), { on: 'id' }),
};

const [input, name] = process.argv.slice(2);
const table = await readTable(input);
const start = performance.now();
const result = OPERATIONS[name](table);
const seconds = (performance.now() - start) / 1000;
globalThis.gc();
if (result.length !== table.length) throw new Error(`${name} gave ${result.length} rows of ${table.length}.`);
console.log(JSON.stringify({ seconds, held: process.memoryUsage().heapUsed / 2 ** 20 }));
