import { BUSY, REGIONS, Shop, TAGS } from './shop.ts';

const CATEGORIES = ['region', 'paid', 'customer', 'country', 'tag', 'item', 'size'];
const NUMBERS = ['amount', 'qty', 'weight', 'price'];
const TIMES = ['day', 'placed', 'picked'];
const DAYS = ['2025-01-15', '2025-03-30', '2025-03-31', '2025-10-26', '2025-11-02', '2026-01-01', '2026-02-10'];
const BOUNDS = [-10, -0.5, 0, 1, 2.5, 5, 10, 20, 50, 120];
const VALUES = {
  region: REGIONS,
  paid: [true, false],
  customer: ['Ann', 'Bo', 'nobody'],
  country: ['Peru', 'Chad'],
  tag: TAGS,
  item: ['bolt', 'nut'],
  size: ['small', 'large?'],
};

function rangeOf({ some, pick }, bounds) {
  const [min, max] = some(bounds, 2, 2).sort((a, b) => (a < b ? -1 : 1));
  return pick([{ min }, { max }, { min, max }, { min, max }]);
}

/** A query of the kinds that the oracle can answer. */
export function plainQuery(random) {
  const { some, pick, chance, whole } = random;
  const listed = () => Array.from({ length: whole(1, 4) }, () => (chance(0.2) ? null : rangeOf(random, BOUNDS)));
  const names = some([...CATEGORIES, ...NUMBERS, ...TIMES], 0, 3);
  const by = names.map((dimension) => {
    if (CATEGORIES.includes(dimension)) return dimension;
    if (TIMES.includes(dimension)) {
      return { dimension, binWidth: pick(names.length > 1 ? ['month', 'quarter', 'year'] : ['day', 'week', 'month']) };
    }
    return chance(0.5)
      ? { dimension, bins: listed() }
      : { dimension, binWidth: pick(names.length > 1 ? [12.5, 25] : [0.5, 2, 7.25]) };
  });
  const where = some([...CATEGORIES, ...NUMBERS, ...TIMES], 0, 2).map((name) => {
    if (TIMES.includes(name)) return [name, rangeOf(random, DAYS)];
    if (NUMBERS.includes(name) && (names.includes(name) || chance(0.5))) return [name, rangeOf(random, BOUNDS)];
    const matches = NUMBERS.includes(name) ? [...listed(), pick(BOUNDS)] : some([...VALUES[name], null], 1, 3);
    return [name, chance(0.3) ? { not: matches } : matches];
  });
  return {
    by,
    measures: some(Object.keys(Shop.definition.measures), 1, 4),
    where: Object.fromEntries(where),
    edges: true,
    ...(chance(0.3) && { filters: pick([{ settled: true }, { above: 2.5 }, { settled: false, above: -1 }]) }),
    ...(chance(0.2) && { having: { [pick(['orders', 'mean', 'goods'])]: rangeOf(random, BOUNDS) } }),
    ...(chance(0.3) && { sortBy: [{ column: pick(['revenue', 'mean', 'lines']), order: pick(['asc', 'desc']) }] }),
    ...(chance(0.2) && { limit: whole(0, 9) }),
    ...(chance(0.3) && { fill: 'none' }),
    ...(chance(0.7) && { timeZone: pick(['Europe/Berlin', 'America/New_York', 'Asia/Kathmandu']) }),
  };
}

/** The same with counted, default, short and listed bins, and the other ways to filter, fill and order. */
export function wildQuery(random) {
  const { pick, chance } = random;
  const query = plainQuery(random);
  query.by = query.by.map((grouper) => {
    const { dimension } = grouper;
    if (!dimension) return grouper;
    if (chance(0.5)) return pick([dimension, { dimension, binCount: pick([1, 3, 7]) }]);
    if (!TIMES.includes(dimension)) return grouper;
    if (chance(0.4))
      return { dimension, bins: [{ ...rangeOf(random, DAYS), label: 'a = b' }, null, rangeOf(random, DAYS)] };
    const around = pick(BUSY);
    query.where[dimension] = {
      min: new Date(around - 4 * 36e5).toISOString(),
      max: new Date(around + 4 * 36e5).toISOString(),
    };
    return { dimension, binWidth: pick(['30 minutes', 'hour', '2 hours', '1 month 2 days']) };
  });
  if (chance(0.2)) query.where.customer = { not: 'Bo', id: pick([1, [2, null], []]) };
  if (chance(0.2)) query.where[pick(TIMES)] ??= pick(['2025', '2025-Q4', ['2025-03', null], { not: '2025-10-26' }]);
  if (chance(0.2)) query.fill = 'all';
  if (chance(0.2) && query.by[0]) query.sortBy = [{ column: query.by[0].dimension ?? query.by[0], order: 'desc' }];
  if (chance(0.1)) query.offset = 2;
  return query;
}
