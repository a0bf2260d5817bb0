import { pdfOf, tableOf } from './pdfmake-table.mjs';
import { output, records } from './shared.mjs';

await pdfOf([tableOf(await records())]).write(output);
