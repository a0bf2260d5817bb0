import { writeFileSync } from 'node:fs';
import { loadCSV, op } from 'arquero';
import { input, output } from './shared.mjs';

const table = await loadCSV(input);
writeFileSync(
  output,
  table
    .groupby('region')
    .rollup({ amount: op.sum('amount') })
    .toCSV(),
);
