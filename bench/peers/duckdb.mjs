import { writeFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { input, output } from './shared.mjs';

const connection = await (await DuckDBInstance.create()).connect();
const result = await connection.runAndReadAll('select region, sum(amount) from read_csv($1) group by region', [input]);
writeFileSync(output, ['region,amount', ...result.getRows()].join('\n'));
