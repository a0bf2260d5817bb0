// Any input gives a result or a TallypressError. `npm run fuzz` runs these for longer, with a new seed.
import fc from 'fast-check';
import { Controller, createHandler, Report, readTable, render, streamTable, Table, TallypressError } from 'tallypress';
import { expect, test } from 'vitest';
import { tokenize } from '../../src/sources/sql/lexer.ts';
import { toStatement } from '../../src/sources/sql/statement.ts';
import { Shop, shopRows, shopTables } from '../cube/shop.ts';

const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const EFFORT = SECONDS ? { numRuns: 1e9, interruptAfterTimeLimit: SECONDS * 1000 } : { numRuns: 250 };

function fuzz(name, inputs, check) {
  test(name, { timeout: (SECONDS + 120) * 1000 }, async () => {
    const details = await fc.check(fc.asyncProperty(...inputs, check), EFFORT);
    if (SECONDS) console.log(`${name}: ${details.numRuns} inputs`);
    if (details.failed) throw new Error(fc.defaultReportMessage(details), { cause: details.errorInstance });
  });
}

/** The result, or nothing if it is refused in our own way. */
async function attempt(run) {
  try {
    return await run();
  } catch (error) {
    if (!(error instanceof TallypressError) || error.code === 'HOOK_FAILED' || error.code === 'RENDER_FAILED')
      throw error;
  }
}

const oneOf = (words) => fc.constantFrom(...words.split(' '));
/** Random text seldom gets past a parser's first line, so most of it is made of the parser's own pieces. */
const madeOf = (pieces, maxLength = 12) =>
  fc
    .array(fc.oneof({ arbitrary: pieces, weight: 12 }, fc.constant(' '), fc.string({ unit: 'binary', maxLength: 2 })), {
      maxLength,
      size: 'max',
    })
    .map((parts) => parts.join(''));
const some = (model) => fc.record(model, { requiredKeys: [] }).map((record) => ({ ...record }));

const NAME = oneOf('a b total __proto__ constructor toString');
const VALUE = fc.oneof(
  oneOf(
    '1 -0 1.5 1,5 1.200 007 1e999 1e-999 9007199254740993 2026-03-01 0000-00-00 9999-12-31T23:59:60Z 01/02/26 8:30 99999999999999999999:00 PT1H true NaN $5 5% (3)',
  ),
  madeOf(oneOf('0 1 12 2026 999 . , - + / : e T Z % $ € ( ) " = Mar pm h'), 6),
  NAME,
);
const GRID = fc
  .integer({ min: 1, max: 4 })
  .chain((width) =>
    fc.tuple(...[NAME, VALUE, VALUE, VALUE].map((cell) => fc.array(cell, { minLength: width, maxLength: width }))),
  );
const damaged = (texts) =>
  fc.oneof(
    texts,
    fc
      .tuple(texts, fc.nat(), fc.nat(3), madeOf(oneOf('" \n \r , ; | [ ] { } \\ : \0'), 2))
      .map(([text, spot, cut, put]) => {
        const at = spot % (text.length + 1);
        return text.slice(0, at) + put + text.slice(at + cut);
      }),
  );
const READING = some({
  header: fc.constantFrom(false, 1, 2),
  dateOrder: oneOf('dmy mdy ymd'),
  decimalMark: oneOf('. ,'),
  defaultType: fc.oneof(
    fc.constant(undefined),
    oneOf('text integer decimal bigdecimal float boolean date datetime duration').map((type) => ({
      type: `${type}?`,
      tolerant: true,
    })),
  ),
});

const reads = (format) => async (text, given) => {
  const options = { ...given, format, onWarning() {} };
  const table = await attempt(() => readTable({ text }, options));
  if (!table) return;
  const names = table.columns.map(({ name }) => name).sort();
  for (const row of table) expect(Object.keys(row).sort()).toEqual(names);
  expect(JSON.stringify(await streamTable({ text }, options).toTable())).toBe(JSON.stringify(table));
  await attempt(() => render(table, 'text', { onWarning() {} }));
};

const CSV = fc
  .tuple(GRID, oneOf(', ; \t |'), oneOf('\n \r\n \r'))
  .map(([grid, separator, end]) => grid.map((cells) => cells.join(separator)).join(end));
const literal = (text) => (/^-?[1-9][\d.e-]*$|^true$|^NaN$/.test(text) ? text : JSON.stringify(text));
const JSON_ROWS = GRID.map(
  ([names, ...rows]) => `[${rows.map((cells) => `{${cells.map((cell, at) => `"${names[at]}":${literal(cell)}`)}}`)}]`,
);
const ORG = fc
  .tuple(GRID, oneOf('\n \n|-+-|\n \n\n#+name:x\n'))
  .map(([grid, between]) => grid.map((cells) => `|${cells.join('|')}|`).join(between));

fuzz('CSV dialects and types', [damaged(CSV), READING], reads(undefined));
fuzz('JSON', [damaged(fc.oneof(JSON_ROWS, fc.json())), READING], reads('json'));
fuzz('Org', [damaged(ORG), READING], reads('org'));

const TYPED = Table.from([{ n: -1.5, day: '2026-03-01', at: new Date(0), yes: true, text: 'a b' }], {
  types: { day: 'date' },
});
const PATTERN = madeOf(oneOf('%Y %-d %^b %F %v %p %V %L %% % - ^ x'), 5);
const DIRECTIVES = madeOf(
  oneOf(
    'L R t B ~B ~ , $ % H Y 0.2 3.-1 99.99 9999999999.0 c[red] c[red.blue,green] c[constructor] c[ ] n[-] b[y,n] d[%F] D[%R] d[long] d[toString]',
  ),
  4,
);

fuzz('directives', [oneOf('n day at yes text'), DIRECTIVES, oneOf('text html')], async (name, directives, format) => {
  await attempt(() => render(TYPED, format, { columns: { [name]: directives }, onWarning() {} }));
});

fuzz('date patterns', [PATTERN, oneOf('text xlsx')], async (pattern, format) => {
  await attempt(() =>
    render(TYPED, format, {
      columns: { day: { format: { date: pattern } }, at: { format: { datetime: pattern } } },
      onWarning() {},
    }),
  );
});

const SQL = madeOf(oneOf("select ? ?? ?1 $1 :a ' \" ` [ ] e' \\ $$ $a$ -- # /* /*! */ \n ; in not ( ) is null"));
fuzz(
  'SQL placeholders',
  [SQL, oneOf('sqlite postgres mysql duckdb'), fc.constantFrom(1, null, [], [1, 2])],
  async (sql, dialect, value) => {
    const tokens = tokenize(sql, dialect);
    expect(tokens.map(({ text }) => text).join('')).toBe(sql);
    const values = tokens.filter(({ kind }) => kind === 'placeholder').map(() => value);
    await attempt(() => toStatement(sql, values, dialect));
  },
);

const queryOf = (keys, values) =>
  fc.array(fc.tuple(keys, values), { maxLength: 3 }).map((pairs) => new URLSearchParams(pairs));
const TABLES = shopTables(shopRows(1, 12));
const BOUND = fc.oneof(
  VALUE,
  fc.tuple(VALUE, VALUE).map((ends) => ends.join('..')),
  oneOf('(blank) (none) day 2week 99999999year 2026-Q1 UTC count 0'),
);
const CUBE_KEYS = oneOf(
  'where.amount where.day where.placed.min where.region.not where.customer.id bins.amount bins.amount.width bins.amount.count bins.day bins.day.width bins.placed.width bins.placed.count having.count.gt sortBy limit offset fill timeZone totals measures metric __proto__',
);

fuzz("a cube's query string", [oneOf('amount day placed region'), queryOf(CUBE_KEYS, BOUND)], async (by, query) => {
  await attempt(() => Shop.query(TABLES, Shop.parse(`by=${by}&${query}`), { onWarning() {} }));
});

const TYPES = 'text integer decimal bigdecimal float boolean date datetime duration';
const controller = new Controller({
  stages: ['body'],
  options: Object.fromEntries(TYPES.split(' ').map((type) => [type, `${type}?`])),
}).formatter('*', { body: (f) => f.text(JSON.stringify(f.options)) });
const handler = createHandler({ reports: [new Report({ name: 'echo', controller, save: 'unused.txt' })] });

fuzz(
  "the handler's query string",
  [
    fc.oneof(fc.constant('echo.txt'), madeOf(oneOf('echo . txt / % %2e %ff constructor'), 4)),
    queryOf(fc.oneof(oneOf(TYPES), NAME), VALUE),
    madeOf(oneOf('& = % %00 +'), 2),
  ],
  async (path, query, tail) => {
    expect((await handler(new Request(`http://localhost/${path}?${query}${tail}`))).status).toBeLessThan(500);
  },
);
