import type { Value, ValueType } from '../values/column.js';
import type { Decimal } from '../values/decimal.js';
import type { Field, Join } from './definition/model.js';
import type { Test } from './query/checked.js';

export interface FieldType extends ValueType {
  /** Its datetimes are points in time, and not readings of a wall clock. */
  readonly instant?: boolean;
}

/** A stretch of a field's line, on which a number stands for itself and a time for its milliseconds since 1970. */
export interface Interval {
  readonly min: Decimal | undefined;
  readonly max: Decimal | undefined;
}

export interface Condition {
  readonly field: Field;
  readonly not: boolean;
  readonly blank: boolean;
  readonly values: readonly Value[];
  /** In order, and apart from each other. */
  readonly intervals: readonly Interval[];
}

/** Which facts count. */
export interface Selection {
  readonly conditions: readonly Condition[];
  readonly tests: readonly Test[];
}

/**
 * A field's line, cut at `edges`. A value's cell is the number of edges at or below it, and an empty value's is -1.
 * Each bin covers a run of cells.
 */
export interface Cuts {
  readonly edges: readonly Decimal[];
  readonly runs: readonly (readonly [first: number, last: number])[];
  readonly overlap: boolean;
}

/** One key of a group: the field's value, or with `cuts` the index of a bin. */
export interface Slot {
  readonly field: Field;
  readonly cuts?: Cuts;
}

/** One raw ingredient of a measure. It takes each fact once, or each row of the to-many joins that its field needs. */
export interface Part {
  readonly kind: 'count' | 'distinct' | 'sum' | 'min' | 'max' | 'values';
  /** None counts facts. */
  readonly field: Field | undefined;
}

export type Tallies = (readonly [value: Value, times: number])[];

/** A count; an exact sum, or a float's; an extreme; or how often each value occurs. Absent when there is none. */
export type Raw = Value | Decimal | Tallies | undefined;

export interface Group {
  readonly keys: readonly Value[];
  readonly parts: Raw[];
}

/** All that differs between a database and rows in memory. Values come back in the spelling of `canonical`. */
export interface Engine {
  typeOf(field: Field): FieldType;
  /** The groups that have facts, in any order. It stops with `tooManyRows` at more than `most`. */
  gather(selection: Selection, slots: readonly Slot[], parts: readonly Part[], most: number): Promise<Group[]>;
  /** The same groups, however many, a batch at a time. The parts are of one grain, and none is `values`. */
  sift(
    selection: Selection,
    slots: readonly Slot[],
    parts: readonly Part[],
    see: (groups: Group[]) => void,
  ): Promise<void>;
}

export const grainOf = ({ field }: Part): Join[] => field?.joins.filter((join) => join.many) ?? [];
