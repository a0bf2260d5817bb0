import { Chart, Cube, connect, readTable, render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { linesOf } from '../support/pdf.ts';
import { row, workbook } from './workbooks.ts';

const csv = (name) => `${name},k,v\nx,p,1\ny,q,2\nx,q,3\n`;
const table = (name) => readTable({ text: csv(name) });
const figures = async (name) => (await table('other')).renameColumns({ v: name });
const options = (name) => ({
  totals: { [name]: 'sum' },
  footers: [{ label: 'Most', totals: { k: 'count' } }],
  columns: { k: 'B' },
  stylist: () => ({ cells: { k: 'I' } }),
});
async function queried(url, name) {
  const db = await connect(url);
  return db.query(`select 1 as "${name}"`).finally(() => db.close());
}

/** Each is given a column's name. */
const USES = {
  csv: table,
  declared: (name) => readTable({ text: csv(name) }, { types: { [name]: 'text', v: 'float' } }),
  json: (name) => readTable({ text: `[{"${name}":1},{"b":2}]` }),
  org: (name) => readTable({ text: `|${name}|b|\n|--|\n|1|2|\n` }),
  xlsx: (name) => readTable(workbook(row(name, 'b') + row('x', 'y'))),
  sqlite: (name) => queried('sqlite::memory:', name),
  duckdb: (name) => queried('duckdb::memory:', name),
  objects: (name) => Table.from([{ [name]: 1 }, { b: 2 }]),
  accessors: (name) => Table.from([{ a: 1 }], { columns: { [name]: 'a' } }),
  select: async (name) => (await table(name)).select('v', name).reorderColumns(name).removeColumns('v').distinct(),
  rename: async (name) => (await table(name)).renameColumns({ k: 'key' }).renameColumns({ [name]: 'z' }),
  add: async (name) => (await table('a')).addColumn(name, ({ v }) => v).replaceColumn(name, (each) => each[name] * 2),
  retype: async (name) => (await figures(name)).retype({ k: 'text' }).retype({ [name]: 'text' }),
  find: async (name) => (await table(name)).where({ [name]: 'x' }).sortBy(name),
  append: async (name) => (await table(name)).append([{ k: 'r' }]).union(await table(name)),
  join: async (name) => (await table('a')).join(await table(name), { type: 'full', on: { a: name } }),
  selfJoin: async (name) => (await table(name)).join(await table(name), { on: name }),
  summarize: async (name) => (await figures(name)).groupBy('k').summarize({ [name]: 'sum' }),
  group: async (name) => render((await table(name)).groupBy(name), 'json', { totals: { v: 'sum' } }),
  pivot: async (name) =>
    render(
      Table.from([{ a: 'x', b: name, v: 1 }])
        .pivot({ rows: 'a', columns: 'b', values: 'v', totals: true })
        .select('a', name),
      'csv',
    ),
  transpose: (name) => Table.from([{ a: name, b: 1 }]).transpose(),
  cube: async (name) => {
    const facts = await table(name);
    const cube = await Cube.infer(facts);
    const result = await cube.query(facts, cube.parse(`by=${name}&where.${name}=x`));
    return result.data;
  },
  chart: async (name) => await render(new Chart(await figures(name), { type: 'bar', x: 'k', y: name }), 'text'),
  ...Object.fromEntries(
    ['csv', 'json', 'text', 'html', 'markdown', 'org', 'latex', 'pdf', 'xlsx'].flatMap((format) =>
      [true, false].map((totalled) => [
        `${format}${totalled ? ' with its total' : ' beside a total'}`,
        async (name) => {
          const given = options(totalled ? name : 'v');
          const columns = totalled ? { [name]: { title: 'Title' } } : given.columns;
          const output = await render(await (totalled ? figures : table)(name), format, { ...given, columns });
          if (format === 'xlsx') return (await readTable(output, { onWarning() {} })).rows.map(Object.values);
          // LaTeX's widths depend on the letters, and they are the only fractions here.
          return format === 'pdf' ? linesOf(output) : String(output).replace(/\d+\.\d+/g, '');
        },
      ]),
    ),
  ),
};

describe.for(['__proto__', 'constructor', 'toString'])('a column named %s', (name) => {
  // Its twin has the same length and the same signs, so that every format lays it out and escapes it alike.
  const twin = name.replace('r', 'z');
  test.for(Object.keys(USES))('is like any other in %s', async (use) => {
    const shown = async (each) => JSON.stringify(await USES[use](each));
    expect(await shown(name)).toBe(
      (await shown(twin)).replace(/pzoto|onstzuctor|tzing/g, (part) => part.replace('z', 'r')),
    );
  });
});
