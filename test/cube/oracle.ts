// Answers a query about the shop in the plainest way: every cell filters all the facts again. It shares no code with the cube.
const collator = new Intl.Collator('en-US', { numeric: true });
const compare = (a, b) => (typeof a === 'string' && collator.compare(a, b)) || (a < b ? -1 : a > b ? 1 : 0);
const blanksLast = (a, b, sign = 1) => (a === null || b === null ? (a === null) - (b === null) : sign * compare(a, b));
const unique = (items) => [...new Set(items)];
const rounded = (dividend, divisor) =>
  Math.sign(dividend) * Math.floor((2 * Math.abs(dividend) + divisor) / (2 * divisor)) + 0;
const cents = (values) => values.reduce((sum, value) => sum + Math.round(value * 100), 0);

function joinedRows({ orders, customers, countries, lines, tags }) {
  const orNone = (rows) => (rows.length > 0 ? rows : [null]);
  return orders.flatMap((order) => {
    const buyer = customers.find(({ id }) => id === order.customer_id);
    const country = countries.find(({ id }) => id === buyer?.country_id)?.name ?? null;
    const own = ({ order_id }) => order_id === order.id;
    return orNone(lines.filter(own)).flatMap((line) =>
      orNone(tags.filter(own)).map((label) => ({
        ...order,
        order,
        line,
        label,
        country,
        customer: buyer?.name ?? null,
        customerId: buyer?.id ?? null,
        item: line?.item ?? null,
        price: line?.price ?? null,
        tag: label?.tag ?? null,
        size: order.qty > 5 ? 'large?' : 'small',
      })),
    );
  });
}

const things = (rows, kind) => unique(rows.map((row) => row[kind])).filter((each) => each !== null);
const values = (rows, column, kind = 'order') =>
  things(rows, kind)
    .map((each) => each[column])
    .filter((value) => value !== null)
    .sort(compare);
const mean = (all) => (all.length === 0 ? null : rounded(cents(all), all.length) / 100);

const MEASURES = {
  orders: (rows) => things(rows, 'order').length,
  revenue: (rows) => cents(values(rows, 'amount')) / 100,
  mean: (rows) => mean(values(rows, 'amount')),
  meanQty: (rows) => mean(values(rows, 'qty')),
  mass: (rows) => values(rows, 'weight').reduce((a, b) => a + b, 0),
  least: (rows) => values(rows, 'amount')[0] ?? null,
  latest: (rows) => values(rows, 'placed').sort().at(-1)?.replace('.000', '') ?? null,
  firstRegion: (rows) => values(rows, 'region')[0] ?? null,
  regions: (rows) => unique(values(rows, 'region')).length,
  moments: (rows) => unique(values(rows, 'picked')).length,
  quantities: (rows) => values(rows, 'qty').join(', ') || null,
  middle(rows) {
    const all = values(rows, 'amount');
    return all.length === 0 ? null : (cents([all[(all.length - 1) >> 1], all[all.length >> 1]]) * 5) / 1000;
  },
  gross: (rows) => values(rows, 'amount').reduce((sum, each) => sum + rounded(cents([each]) * 1195, 1000), 0) / 100,
  lines: (rows) => things(rows, 'line').length,
  goods: (rows) => cents(values(rows, 'price', 'line')) / 100,
  tagged: (rows) => things(rows, 'label').length,
  perOrder: (rows) =>
    rows.length ? rounded(cents(values(rows, 'price', 'line')) * 100, MEASURES.orders(rows)) / 1e4 : null,
};

const PERIODS = {
  day: (day) => day,
  week: (day) => new Date(Date.parse(day) - ((new Date(day).getUTCDay() + 6) % 7) * 864e5).toISOString().slice(0, 10),
  month: (day) => day.slice(0, 7),
  quarter: (day) => `${day.slice(0, 4)}-Q${Math.ceil(day.slice(5, 7) / 3)}`,
  year: (day) => day.slice(0, 4),
};

const within = (value, range) =>
  range === null || value === null
    ? range === value
    : typeof range !== 'object'
      ? range === value
      : (range.min === undefined || value >= range.min) && (range.max === undefined || value < range.max);

/** The groups of one dimension: the cells that each has in the table, and a test for its rows. */
function groupsOf(grouper, rows, asked) {
  const { dimension: name, binWidth, bins } = typeof grouper === 'string' ? { dimension: grouper } : grouper;
  const ranged = (range) => ({
    cells: { [`${name}Min`]: range?.min ?? null, [`${name}Max`]: range?.max ?? null },
    has: (row) => within(row[name], range),
  });
  if (bins) return bins.map(ranged);
  const present = rows
    .map((row) => row[name])
    .filter((value) => value !== null)
    .sort((a, b) => (a < b ? -1 : 1));
  const blank = present.length < rows.length ? [{ cells: { [name]: null }, has: (row) => row[name] === null }] : [];
  if (typeof binWidth === 'number') {
    const groups = [];
    const start = asked?.min ?? Math.floor(present[0] / binWidth) * binWidth;
    const goesOn = (min) => (asked?.max === undefined ? min <= present.at(-1) : min < asked.max);
    for (let min = start; goesOn(min); min += binWidth) groups.push(ranged({ min: min + 0, max: min + binWidth }));
    return [...groups, ...blank];
  }
  if (binWidth) {
    const last = asked?.max ? Date.parse(asked.max) - 1 : Date.parse(present.at(-1));
    const days = [];
    for (let at = Date.parse(asked?.min ?? present[0]); at <= last; at += 864e5)
      days.push(new Date(at).toISOString().slice(0, 10));
    const period = PERIODS[binWidth];
    const group = (label) => ({
      cells: { [name]: label },
      has: (row) => row[name] !== null && period(row[name]) === label,
    });
    return [...unique(days.map(period)).map(group), ...blank];
  }
  const columns = name === 'customer' ? [name, 'customerId'] : [name];
  return unique(rows.map((row) => JSON.stringify(columns.map((column) => row[column]))))
    .map((text) => JSON.parse(text))
    .sort((a, b) => blanksLast(a[0], b[0]) || blanksLast(a[1], b[1]))
    .map((keys) => ({
      category: true,
      cells: Object.fromEntries(columns.map((column, at) => [column, keys[at]])),
      has: (row) => columns.every((column, at) => row[column] === keys[at]),
    }));
}

export function oracle(shop, query) {
  const { by, measures, where = {}, filters = {}, having = {}, sortBy = [], limit, fill, timeZone = 'UTC' } = query;
  const local = new Intl.DateTimeFormat('sv-SE', { timeZone });
  const matches = (value, wanted) =>
    wanted?.not === undefined ? [wanted].flat().some((each) => within(value, each)) : !matches(value, wanted.not);
  const rows = joinedRows(shop)
    .map((row) => ({
      ...row,
      placed: row.placed && local.format(new Date(row.placed)),
      picked: row.picked?.slice(0, 10) ?? null,
    }))
    .filter((row) => Object.entries(where).every(([name, wanted]) => matches(row[name], wanted)))
    .filter((row) => by.every(({ dimension, bins }) => !bins || matches(row[dimension], bins)))
    .filter(
      (row) => (!filters.settled || row.paid) && (!filters.above || (row.qty !== null && row.qty > filters.above)),
    );
  const figures = (own, names) => Object.fromEntries(names.map((name) => [name, MEASURES[name](own)]));
  let cells = [{ groups: [], own: rows }];
  for (const grouper of by) {
    const groups = groupsOf(grouper, rows, where[grouper.dimension]);
    cells = cells.flatMap((cell) =>
      groups.map((group) => ({ groups: [...cell.groups, group], own: cell.own.filter(group.has) })),
    );
  }
  const exists = ({ groups, own }) => {
    const needed = fill === 'none' ? groups : groups.filter(({ category }) => category);
    return (
      needed.length === 0 ||
      own.length > 0 ||
      (fill !== 'none' && rows.some((row) => needed.every(({ has }) => has(row))))
    );
  };
  const passes = ({ own }) =>
    Object.entries(having).every(([name, range]) => MEASURES[name](own) !== null && within(MEASURES[name](own), range));
  const kept = cells.filter(exists).filter(passes);
  for (const { column, order } of sortBy) {
    for (const cell of kept) cell.key = MEASURES[column](cell.own);
    kept.sort((a, b) => blanksLast(a.key, b.key, order === 'desc' ? -1 : 1));
  }
  const totalled = measures.filter((name) => name !== 'quantities');
  return {
    rows: kept
      .slice(0, limit)
      .map(({ groups, own }) => Object.assign(figures(own, measures), ...groups.map(({ cells }) => cells))),
    totals: by.length > 0 && totalled.length > 0 ? figures(rows, totalled) : undefined,
  };
}
