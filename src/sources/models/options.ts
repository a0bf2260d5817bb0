import { type Shape, shape } from '../../shape.js';
import type { Cell } from '../../table/row-types.js';

type Callable = (...args: never) => unknown;
type Scalar = string | number | bigint | boolean | Date | Uint8Array;

type KeysOf<Model, Kind> = { [Key in keyof Model]-?: NonNullable<Model[Key]> extends Kind ? Key : never }[keyof Model] &
  string;
type Attribute<Model> = Exclude<keyof Model & string, KeysOf<Model, Callable>>;
type Relation<Model> = Exclude<KeysOf<Model, object>, KeysOf<Model, Scalar | Callable | Iterable<Scalar>>>;
/** The model at the far end of a to-one or a to-many relation. */
type Related<Value> = NonNullable<Value> extends Iterable<infer Item> ? Item : NonNullable<Value>;

type Filter<Model> = (model: Model) => unknown;

/**
 * What to take from one kind of model. Keep one in a constant to use it as defaults, at any depth.
 *
 * @example
 * const options: ModelOptions<{ name: string; password: string }> = { except: ['password'] };
 */
export interface ModelOptions<Model> {
  /** These attributes, in this order. By default, all that hold no other objects. */
  only?: readonly Attribute<Model>[];
  except?: readonly Attribute<Model>[];
  /** More columns: the names of methods or getters, or functions by column name. */
  methods?: readonly (keyof Model & string)[] | Readonly<Record<string, (model: Model) => unknown>>;
  /** A to-one relation gives columns such as `author.name`. A to-many one also gives a row for each child. */
  include?:
    | readonly Relation<Model>[]
    | { readonly [Name in Relation<Model>]?: true | ModelOptions<Related<Model[Name]>> };
  /** A model must pass each. A parent whose children all fail is kept. */
  filters?: Filter<Model> | readonly Filter<Model>[];
  /** Replaces the values of attributes. The models stay as they are. */
  transforms?: { readonly [Name in Attribute<Model>]?: (value: Model[Name], model: Model) => unknown };
}

const names = shape.list(shape.text);

export const modelOptionsKeys: Record<keyof ModelOptions<object>, Shape> = {
  only: names,
  except: names,
  methods: shape.either(names, shape.record(shape.function)),
  // Nested options are checked when their turn comes.
  include: shape.either(names, shape.record(shape.either(shape.oneOf(true), shape.record(shape.anything)))),
  filters: shape.either(shape.function, shape.list(shape.function)),
  transforms: shape.record(shape.function),
};

type Listed<Options, Key extends string> = Options extends Record<Key, readonly (infer Name)[]> ? Name : never;
type Given<Options, Key extends string> = Options extends Record<Key, infer Value> ? Value : unknown;
type Outcome<Value> = Cell<Value extends (...args: never) => infer Result ? Result : Value>;

type Chosen<Model, Options> = Exclude<
  Options extends { only: unknown } ? Listed<Options, 'only'> : Exclude<Attribute<Model>, Relation<Model>>,
  Listed<Options, 'except'>
>;

type Attributes<Model, Options, Transforms = Given<Options, 'transforms'>> = {
  [Name in Chosen<Model, Options> & keyof Model]: Outcome<
    Name extends keyof Transforms ? Transforms[Name] : Model[Name]
  >;
};

type Methods<Model, Methods> = Methods extends readonly (infer Name extends keyof Model)[]
  ? { [Each in Name]: Outcome<Model[Each]> }
  : { -readonly [Each in keyof Methods]: Outcome<Methods[Each]> };

type Includes<Include> = Include extends readonly (infer Name extends string)[] ? Record<Name, true> : Include;
type Prefixed<Prefix extends string, Row> = { [Name in keyof Row & string as `${Prefix}.${Name}`]: Row[Name] | null };

/** The union of functions, each taking one relation's columns, gives their intersection. */
type Included<Model, Include> = {
  [Name in keyof Include & keyof Model & string]: (
    row: Prefixed<Name, ModelRow<Related<Model[Name]>, Include[Name]>>,
  ) => void;
}[keyof Include & keyof Model & string] extends (row: infer Row) => void
  ? Row
  : unknown;

/** The row that `Options` make of `Model`. */
export type ModelRow<Model, Options> = Attributes<Model, Options> &
  Methods<Model, Given<Options, 'methods'>> &
  (Options extends { include: infer Include } ? Included<Model, Includes<Include>> : unknown);
