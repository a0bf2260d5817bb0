import { namer } from '../../table/namer.js';
import type { Value, ValueType } from '../../values/column.js';
import { asText } from '../../values/convert.js';
import { plainText } from '../../values/display.js';
import { KeyIndex } from '../key-index.js';
import type { CubeLabels } from '../labels.js';
import type { Bin } from '../plan/bins.js';
import type { Axis } from '../plan/plan.js';
import { blanksLast, orderOf } from './cells.js';

/** One category or bin of an axis. */
export interface Member {
  /** As the engine gives them. */
  readonly keys: readonly Value[];
  readonly key: Value | Bin;
  readonly id: Value;
  /** What the table shows. */
  readonly cell: Value;
  /** Unlike that of every other member. */
  readonly label: string;
  readonly rank: number;
}

export interface Members {
  readonly axis: Axis;
  readonly cellType: ValueType;
  /** In order. */
  readonly all: readonly Member[];
  find(keys: readonly Value[]): Member | undefined;
}

/** The members that were seen, and those that are wanted even with no facts. */
export function membersOf(axis: Axis, seen: readonly (readonly Value[])[], labels: CubeLabels): Members {
  const { bins, dimension, type, idType } = axis;
  const wanted = bins ? Array.from({ length: bins.filled }, (_, bin) => bin) : axis.expected;
  const distinct = new KeyIndex<readonly Value[]>();
  for (const keys of [...seen, ...wanted.map((key) => [key])]) distinct.entry(keys, () => keys);
  const cellType: ValueType = bins?.labelType ?? (dimension.format ? { type: 'text' } : type);
  const write = plainText(cellType);
  const drafts = distinct.entries.sort(bins ? ([a], [b]) => Number(a) - Number(b) : categoryOrder(axis)).map((keys) => {
    const [value = null, id = null] = keys;
    const bin = bins?.list[value as number];
    const shown = value !== null && dimension.format ? asText(dimension.format(value)) : value;
    const cell = bins ? (bin?.label ?? null) : shown;
    return { keys, key: bins ? (bin ?? null) : value, id, cell, label: write(cell) || labels.blank };
  });
  const counts = new Map<string, number>();
  for (const { label } of drafts) counts.set(label, (counts.get(label) ?? 0) + 1);
  const [index, unique] = [new KeyIndex<Member>(), namer()];
  for (const [rank, draft] of drafts.entries()) {
    const namesake = idType && draft.id !== null && (counts.get(draft.label) ?? 0) > 1;
    const label = unique(namesake ? `${draft.label} (${plainText(idType)(draft.id)})` : draft.label);
    index.entry(draft.keys, () => ({ ...draft, label, rank }));
  }
  return { axis, cellType, all: index.entries, find: (keys) => index.find(keys) };
}

function categoryOrder({ dimension, type, idType, listed }: Axis) {
  const places = new Map(listed.map((value, place) => [value, place]));
  const placeOf = (value: Value) => places.get(value) ?? listed.length;
  const natural = orderOf(type);
  const byValue = blanksLast((a, b) => placeOf(a) - placeOf(b) || dimension.compare?.(a, b) || natural(a, b));
  const byId = blanksLast(orderOf(idType ?? type));
  return ([a = null, aId = null]: readonly Value[], [b = null, bId = null]: readonly Value[]) =>
    byValue(a, b) || byId(aId, bId);
}
