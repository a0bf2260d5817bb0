import { connect, save } from '../../dist/index.js';

const [url, sql, output] = process.argv.slice(2);
const db = await connect(url);
await save(db.stream(sql), output, { totals: { amount: 'sum' } });
await db.close();
