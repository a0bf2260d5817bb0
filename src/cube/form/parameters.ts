import type { Dimension, Model } from '../definition/model.js';
import { given, listOf, named } from '../names.js';
import { isRange } from '../query/check.js';
import { filtersOf, levelsOf } from '../query/extend.js';
import { isQualified } from '../query/shapes.js';
import type { CubeQuery, Match, Restriction } from '../query/types.js';
import { widthText } from '../query/values.js';
import { binToken, boundToken, matchToken, NONE, textToken } from './tokens.js';

export type Parameter = [name: string, value: string];

export const SETTINGS = ['limit', 'offset', 'fill', 'timeZone', 'totals', 'identifiers', 'edges'] as const;

const each = (name: string, values: readonly (string | number | boolean | undefined)[]): Parameter[] =>
  values.filter((value) => value !== undefined && value !== '').map((value) => [name, String(value)]);

export function whereParameters({ name, type }: Dimension, restriction: Restriction): Parameter[] {
  return given(isQualified(restriction) ? restriction : { is: restriction }).flatMap(([key, value]) => {
    const matches = listOf(value as Match);
    const [only] = matches;
    if (key === 'is' && matches.length === 1 && isRange(only) && (only.min ?? only.max) !== undefined) {
      return (['min', 'max'] as const).flatMap((end) => each(`where.${name}.${end}`, [boundToken(only[end])]));
    }
    const tokens = matches.map((match) => matchToken(match, type !== 'category'));
    return each(key === 'is' ? `where.${name}` : `where.${name}.${key}`, tokens.length > 0 ? tokens : [NONE]);
  });
}

/** A query that has been checked, as the parameters of a URL. */
export function parametersOf(query: CubeQuery, model: Model): Parameter[] {
  const levels = levelsOf(query, model);
  const orders = (query.sortBy ?? []).map((key) =>
    typeof key === 'string' ? `asc.${key}` : `${key.order ?? 'asc'}.${key.column}`,
  );
  return [
    ...each('metric', [query.metric]),
    ...each(
      'by',
      levels.map(({ dimension }) => dimension),
    ),
    ...each('measures', [...new Set(query.measures)]),
    ...levels.flatMap(({ dimension, binWidth, binCount, bins = [] }) => [
      ...each(`bins.${dimension}.width`, [widthText(binWidth)]),
      ...each(`bins.${dimension}.count`, [binCount]),
      ...each(`bins.${dimension}`, bins.map(binToken)),
    ]),
    ...given(query.where).flatMap(([name, restriction]) =>
      whereParameters(named(model.dimensions, name, 'dimension'), restriction),
    ),
    ...filtersOf(query).flatMap(([name, value]) => {
      const off = value === false && model.filters.get(name)?.parameter !== 'boolean';
      return each(`filters.${name}`, [off ? NONE : textToken(value)]);
    }),
    ...given(query.having).flatMap(([name, bounds]) =>
      given<string | number>(bounds).flatMap(([key, bound]) => each(`having.${name}.${key}`, [bound])),
    ),
    ...each('sortBy', orders),
    ...SETTINGS.flatMap((name) => each(name, [query[name]])),
  ];
}
