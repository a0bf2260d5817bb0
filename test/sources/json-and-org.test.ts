import fc from 'fast-check';
import { readTable, render } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/calls.ts';
import { read } from '../support/reading.ts';

describe('JSON', () => {
  const rows = [
    { a: 'é', n: 1.5 },
    { a: '007', n: null },
  ];
  const lines = rows.map((row) => JSON.stringify(row));

  test.each([
    ['a.json', JSON.stringify(rows, null, 2), []],
    ['a.json', Buffer.from(`\ufeff${JSON.stringify(rows)}`, 'utf16le'), []],
    ['a.jsonl', `${lines.join('\r\n\r\n')}\r\n`, []],
    ['a.json', lines.join('\n'), []],
    ['no-extension', JSON.stringify(rows), []],
    ['a.json', JSON.stringify({ rows }), []],
    ['a.json', JSON.stringify({ meta: { x: [{}] }, tags: [1], rows }), ['OTHER_SHEETS']],
    ['a.json', JSON.stringify([['a', 'n'], ...rows.map(Object.values)]), []],
    ['a.jsonl', '["a","n"]\n["é",1.5]\n["007",null]', []],
  ])('%s: %s', async (name, content, codes) => {
    expect(await read(name, content)).toMatchObject({ rows, codes });
  });

  test('numbers keep every digit and their scale; late, repeated and nested keys keep their values', async () => {
    const { table } = await read(
      'a.json',
      '[{"id": 9007199254740993, "n": 136.50}, {"id": 1, "x": 1, "x": 2, "deep": {"a": [1.10, "]", {}], "b": {}}}]',
    );
    expect(await render(table, 'csv')).toBe(
      'id,n,x,x 2,deep\n9007199254740993,136.50,,,\n1,,1,2,"{""a"":[1.10,""]"",{}],""b"":{}}"\n',
    );
  });

  test('strings may be dates; numbers in quotes stay text until they are declared', async () => {
    const content = '[{"day": "25/02/2026", "n": "1.50"}]';
    expect(await read('a.json', content)).toMatchObject({
      rows: [{ day: '2026-02-25', n: '1.50' }],
      codes: ['DOUBTFUL_TYPE'],
    });
    expect(await read('a.json', content, { types: { n: 'decimal' } })).toMatchObject({ rows: [{ n: 1.5 }], codes: [] });
  });

  test('one object, no rows, and a list chosen by name', async () => {
    expect((await read('a.json', '{"a": 1}')).rows).toEqual([{ a: 1 }]);
    expect((await read('a.json', '[]')).rows).toEqual([]);
    expect((await read('a.json', '{"x": [{"a": 1}], "y": [{"b": 2}]}', { sheet: 'y' })).rows).toEqual([{ b: 2 }]);
  });

  test.each([
    ['[{"a": 1},\n]', 2, 'trailing comma'],
    ['[\n{"a": 1}, {"a": 2', 2, 'never closed'],
    ["[{'a': 1}]", 1, 'double quotes'],
    ['[{"a": 1}\n{"a": 2}]', 2, 'a comma or ]'],
    ['[{"a": "x\ny"}]', 1, 'not escaped'],
    ['[{"a": 1},\n5]', 2, 'should be an object'],
  ])('%j is refused', async (content, line, message) => {
    expect(await failure(read('a.json', content))).toMatchObject({
      code: 'INVALID_FILE',
      line,
      message: expect.stringContaining(message),
    });
  });

  test('the scanner agrees with JSON.parse, wherever the chunks fall', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.jsonValue({ stringUnit: 'binary' }), { maxLength: 4 }),
        fc.nat(80),
        fc.nat(2),
        async (values, before, indent) => {
          const rows = [{ a: ['x'.repeat(65_520 - before)] }, ...values.map((value) => ({ a: [value] }))];
          const table = await readTable({ text: JSON.stringify(rows, null, indent) });
          expect(table.rows.map(({ a }) => a)).toEqual(rows.map(({ a }) => JSON.stringify(a)));
        },
      ),
    );
  });
});

describe('Org', () => {
  const notes = `* Trades
#+NAME: trades
#+CAPTION: The first
  |------------------+------+-------|
  | day              | what | price |
  |                  | <10> |   <r> |
  |------------------+------+-------|
  | [2026-03-01 Sun] | a\\vert{}b | 1.50 |
  | <2026-03-02 Mon> |      |     2 |
  |------------------+------+-------|
  | 2026-03-03       | c    |     4 |
  |------------------+------+-------|

#+NAME: other
| x |
|---|
| 1 |
`;

  test('rules part the rows into groups', async () => {
    const { table, codes } = await read('a.org', notes);
    expect(table.rows).toEqual([
      { group: 1, day: '2026-03-01', what: 'a|b', price: 1.5 },
      { group: 1, day: '2026-03-02', what: null, price: 2 },
      { group: 2, day: '2026-03-03', what: 'c', price: 4 },
    ]);
    expect([
      table
        .groupBy('group')
        .summarize({ price: 'sum' })
        .rows.map(({ price }) => price),
      codes,
    ]).toEqual([[3.5, 4], ['OTHER_SHEETS']]);
    expect((await read('a.org', notes, { groupColumn: false })).columns).toHaveLength(3);
  });

  test('with no rule under the header, the first rule still parts groups', async () => {
    expect((await read('a.org', '|a|\n|1|\n|-|\n|2|\n')).rows).toEqual([
      { group: 1, a: 1 },
      { group: 2, a: 2 },
    ]);
  });

  test('a table is chosen by name or number, and one without inner rules gets no extra column', async () => {
    for (const sheet of ['other', 2])
      expect(await read('piped', notes.replaceAll('\n', '\r\n'), { sheet })).toMatchObject({
        rows: [{ x: 1 }],
        columns: [{ name: 'x' }],
        codes: [],
      });
    expect((await failure(read('a.org', notes, { sheet: 'trade' }))).message).toContain('Did you mean "trades"?');
    expect((await failure(read('a.org', 'Only prose.'))).message).toContain('no Org table');
  });
});
