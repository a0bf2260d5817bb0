import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse';
import { stringify } from 'csv-stringify';
import { input, output } from './shared.mjs';

await pipeline(createReadStream(input), parse(), stringify(), createWriteStream(output));
