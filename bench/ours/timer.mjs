// Saves a file beside a timer of 10 ms, and prints how late that was at worst, in seconds.
import { readTable, save, streamTable } from '../../dist/index.js';

const [input, output, how] = process.argv.slice(2);
let [last, latest] = [performance.now(), 0];
const tick = () => {
  latest = Math.max(latest, performance.now() - last - 10);
  last = performance.now();
};
const timer = setInterval(tick, 10);
await save(how === 'table' ? await readTable(input) : streamTable(input), output, { totals: { amount: 'sum' } });
tick();
clearInterval(timer);
console.log(latest / 1000);
