import { writeFileSync } from 'node:fs';
import { table } from 'table';
import { output, records } from './shared.mjs';

writeFileSync(output, table(await records(), { drawHorizontalLine: (at, count) => at <= 1 || at === count }));
