import { readFileSync, writeFileSync } from 'node:fs';
import { fromCSV, op } from 'arquero';
import { input, output } from './shared.mjs';

// loadCSV, which streams, gives wrong sums for this file.
const table = fromCSV(readFileSync(input, 'utf8'));
writeFileSync(
  output,
  table
    .groupby('region')
    .rollup({ amount: op.sum('amount') })
    .toCSV(),
);
