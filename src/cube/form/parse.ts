import { converter } from '../../values/convert.js';
import type { Dimension, Model } from '../definition/model.js';
import { given, named } from '../names.js';
import { hasBinning, levelsOf } from '../query/extend.js';
import { type Binning, COMPARISONS, type CubeQuery } from '../query/types.js';
import { SETTINGS } from './parameters.js';
import { NONE, readBin, readBound, readFigure, readMatch, readText } from './tokens.js';

/** The entries that are given, or nothing if none is. */
function present(entries: Iterable<readonly [string, unknown]>): Record<string, unknown> | undefined {
  const kept = given(Object.fromEntries(entries));
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

const some = <Item>(items: Item[]) => (items.length > 0 ? items : undefined);

/** Reads the parameters of a URL. Every name must be one that the cube's form could have sent. */
export function readParameters(parameters: URLSearchParams, model: Model, ignore: readonly string[]): CubeQuery {
  const known = new Map(ignore.map((name) => [name, true]));
  const all = (name: string) => {
    known.set(name, true);
    return parameters.getAll(name).filter((value) => value !== '');
  };
  // The last wins, so a link can append to a query string.
  const one = <Read>(name: string, read: (token: string) => Read) => all(name).slice(-1).map(read)[0];

  function binningOf(dimension: Dimension): Binning {
    if (dimension.type === 'category') return {};
    const name = `bins.${dimension.name}`;
    return {
      ...present([
        ['binWidth', one(`${name}.width`, (token) => readBound(token, dimension))],
        ['binCount', one(`${name}.count`, readFigure)],
        ['bins', some(all(name).map((token) => readBin(token, dimension)))],
      ]),
    };
  }

  function restrictionOf(dimension: Dimension): unknown {
    const name = `where.${dimension.name}`;
    const ends = dimension.type === 'category' ? [] : ['min', 'max'];
    const range = present(ends.map((end) => [end, one(`${name}.${end}`, (token) => readBound(token, dimension))]));
    const matches = (tokens: string[], of: Dimension | undefined, more: unknown[] = []) => {
      const list = [...more, ...tokens.filter((token) => token !== NONE).map((token) => readMatch(token, of))];
      return list.length === 1 ? list[0] : tokens.length > 0 ? list : undefined;
    };
    const is = matches(all(name), dimension, range ? [range] : []);
    const rest = present([
      ['not', matches(all(`${name}.not`), dimension)],
      ['id', dimension.id && matches(all(`${name}.id`), undefined)],
    ]);
    return rest ? present([['is', is], ...Object.entries(rest)]) : is;
  }

  const metric = one('metric', String);
  const binnings = new Map([...model.dimensions].map(([name, dimension]) => [name, binningOf(dimension)]));
  // A form also sends the bins of dimensions that are not grouped by. Those of the metric's dimensions count.
  const inherited = metric === undefined ? [] : levelsOf(named(model.metrics, metric, 'metric'), model);
  const rebinned = inherited.map(({ dimension }) => dimension).filter((name) => hasBinning(binnings.get(name) ?? {}));
  const by = [...new Set([...all('by'), ...rebinned])].map((dimension) => {
    const binning = binnings.get(dimension) ?? {};
    return hasBinning(binning) ? { dimension, ...binning } : dimension;
  });
  const filters = [...model.filters].map(([name, { parameter }]) => {
    const read = (token: string) => token !== NONE && (parameter ? readText(token) : readSwitch(token));
    return [name, one(`filters.${name}`, read)] as const;
  });
  const having = [...model.measures.keys()].map(
    (name) => [name, present(COMPARISONS.map((key) => [key, one(`having.${name}.${key}`, readFigure)]))] as const,
  );
  const sortBy = all('sortBy').map((token) => {
    const column = token.replace(/^(asc|desc)\./, '');
    return token.startsWith('desc.') ? { column, order: 'desc' } : column;
  });
  const query = present([
    ['metric', metric],
    ['by', some(by)],
    ['measures', some(all('measures'))],
    ['where', present([...model.dimensions].map(([name, dimension]) => [name, restrictionOf(dimension)]))],
    ['filters', present(filters)],
    ['having', present(having)],
    ['sortBy', some(sortBy)],
    ...SETTINGS.map((name) => [name, one<unknown>(name, READERS[name])] as const),
  ]);
  for (const name of parameters.keys()) named(known, name, 'parameter');
  return query ?? {};
}

/** What is neither on nor off is left for the query's check to refuse. */
const readSwitch = (token: string) => converter('boolean')(token) ?? token;

const READERS = {
  limit: readFigure,
  offset: readFigure,
  fill: String,
  timeZone: String,
  totals: readSwitch,
  identifiers: readSwitch,
  edges: readSwitch,
};
