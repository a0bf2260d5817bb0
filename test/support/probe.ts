import { defineFormat, render, Table } from 'tallypress';

/** Lays a table out through a format of our own, and gives each line with the text and the look of its cells. */
export async function probe(data, options) {
  const lines = [];
  const format = defineFormat('probe', {
    open: () => ({
      async table({ columns, bands }) {
        const add = (kind, texts, looks, more) => lines.push({ kind, texts, looks, ...more });
        for await (const band of bands) {
          if (band.kind === 'header')
            add(
              'header',
              columns.map(({ title }) => title),
              columns.map(({ header }) => header),
            );
          else if (band.kind === 'groupHeader') add('groupHeader', [band.group.text], [band.group.column]);
          else if (band.kind === 'rows')
            for (const [row, texts] of band.texts.entries())
              add(
                'body',
                texts,
                columns.map((column, at) => band.styles?.[row]?.[at]?.column ?? column),
                { row: band.rowLooks?.[row] },
              );
          else if (band.cells)
            add(
              band.kind,
              band.cells.map((cell, at) => cell?.text ?? (at === 0 ? band.label : '')),
              band.looks,
              { band },
            );
        }
      },
    }),
  });
  await render(data, format, options);
  const of = (kind) => lines.filter((line) => line.kind === kind);
  return {
    lines,
    of,
    texts: lines.map(({ texts }) => texts),
    each: (key, at) => lines.map(({ looks }) => looks[at]?.[key]),
  };
}

/** What one value shows as. */
export async function shown(value, type, column, options) {
  const table = Table.from([{ value }], { types: { value: type } });
  return (await probe(table, { columns: { value: column }, ...options })).of('body')[0].texts[0];
}
