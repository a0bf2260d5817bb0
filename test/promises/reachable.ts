// Lists every key and every fixed word that can be reached from the exports, whether or not its type has a public name.
import { SymbolFlags, TypeFlags } from 'typescript/sync';

/** From this many on, a set of keys or words is listed once, and referred to wherever else it occurs. */
const MANY = 5;

/** These give their names to what they share with other types. */
const FIRST = ['Template', 'TableOptions', 'ErrorCode', 'ValueType', 'Look', 'RowStream', 'Table', 'Call'];

const isOurs = (symbol) => !symbol?.declarations.some(({ path }) => path.includes('/node_modules/'));
const isHidden = ({ name, declarations }) =>
  /^(#|__[@#]|prototype$)/.test(name) ||
  declarations.some((each) => /^(private|protected) /.test(each.resolve().getText()));
const placeOf = (node) => `${node?.path}:${node?.index}`;
const identityOf = (key) => `${key.name} ${key.declarations.map(placeOf)}`;

/** What a value of this type may be, with unions, generics, lists, promises and the like taken apart. */
function* partsOf(checker, type, seen = new Set()) {
  if (!type || seen.has(type.id)) return;
  seen.add(type.id);
  let inner = [];
  if (type.isUnionType()) inner = type.getTypes();
  else if (type.isConditionalType()) inner = [type.getTrueType(), type.getFalseType()];
  else if (type.isSubstitutionType()) inner = [type.getBaseType()];
  else if (type.isTypeParameter()) inner = type.isThisType ? [] : [type.getConstraint()];
  else if (type.isIndexedAccessType()) inner = [checker.getBaseConstraintOfType(type)];
  else if (type.isTypeReference() && (type.isTupleType() || !isOurs(type.getSymbol())))
    inner = checker.getTypeArguments(type);
  else if (type.isIntersectionType()) {
    inner = type.getTypes().filter((each) => !each.isObjectType() || !each.getProperties().some(isOurs));
    if (!type.getTypes().some((each) => each.flags & TypeFlags.Primitive)) yield type;
  } else if (!type.isObjectType() || type.isMappedType() || isOurs(type.getSymbol())) yield type;
  for (const each of inner) yield* partsOf(checker, each, seen);
}

/** A line for each key, under the shortest path that leads to it. surface.test.ts says how to read one. */
export function reachable({ checker, exported }) {
  const lines = new Map();
  const homes = new Map();
  const keySets = [];
  const queue = [];
  const note = (path, ...holds) => lines.set(path, new Set([...(lines.get(path) ?? []), ...holds]));

  /** Whether this is the first path to something. A later one refers to the first. */
  function isFirst(identity, path) {
    const home = homes.get(identity);
    if (home === undefined) homes.set(identity, path);
    else if (home !== path) note(path, `{${home}}`);
    return home === undefined;
  }

  function visitCalls(path, type) {
    for (const call of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      const name = call.isConstruct ? `new ${path}` : path;
      // A generic method gives new types without end, so each signature is followed once.
      if (!call.declaration || !isFirst(placeOf(call.declaration), name)) continue;
      for (const [at, parameter] of call.getParameters().entries())
        queue.push([`${name}(${parameter.name.replace(/^__\d+$/, at + 1)})`, checker.getTypeOfSymbol(parameter)]);
      if (!call.isConstruct) queue.push([`${name}()`, call.getReturnType()]);
    }
  }

  function visitKeys(path, type) {
    const keys = type.getProperties().filter((key) => isOurs(key) && !isHidden(key));
    const all = keys.map(identityOf).sort();
    // The members of a union may have the same keys, and other words in them.
    if (keys.length === 0 || (!isFirst(all.join(), path) && homes.get(all.join()) !== path)) return;
    const left = new Map(keys.map((key) => [identityOf(key), key]));
    for (const [home, some] of keySets.toSorted((a, b) => b[1].length - a[1].length)) {
      if (home === path || !some.every((each) => left.has(each))) continue;
      note(path, `{${home}}`);
      for (const each of some) left.delete(each);
    }
    if (all.length >= MANY) keySets.push([path, all]);
    for (const key of left.values()) {
      note(`${path}.${key.name}`);
      queue.push([`${path}.${key.name}`, checker.getTypeOfSymbol(key)]);
    }
  }

  function visitEntries(path, type) {
    const entries = type.getIndexInfos().map(({ valueType }) => valueType);
    if (type.isMappedType() && type.getProperties().length === 0) entries.push(type.getTemplateType());
    // A type that holds itself, as JSON's does, is not followed down for ever.
    if (!path.endsWith('.*.*')) for (const each of entries) queue.push([`${path}.*`, each]);
  }

  /** A format's helpers and settings, and a controller's stages and options, are its type arguments. */
  function visitArguments(path, type) {
    if (!type.isTypeReference() || !/^(Format|Controller)$/.test(type.getSymbol().name)) return;
    const given = checker.getTypeArguments(type);
    for (const [at, parameter] of type.getTarget().getTypeParameters().entries())
      queue.push([`${path}<${parameter.getSymbol().name}>`, given[at]]);
  }

  function visit(path, whole) {
    const parts = [...partsOf(checker, whole)];
    const words = parts.filter((type) => type.isStringLiteralType()).map(({ value }) => JSON.stringify(value));
    const listed = [...new Set(words)].sort();
    if (listed.length > 0 && (listed.length < MANY || isFirst(listed.join(), path))) note(path, ...listed);
    for (const type of parts.filter((each) => each.isObjectType() || each.isIntersectionType())) {
      visitKeys(path, type);
      visitCalls(path, type);
      visitEntries(path, type);
      if (/^(Formats\.)?\w+$/.test(path)) visitArguments(path, type);
    }
  }

  const rank = ({ name }) => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
  const ordered = exported.toSorted((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1));
  for (const { name, symbol } of ordered)
    if (symbol.flags & SymbolFlags.Type) queue.push([name, checker.getDeclaredTypeOfSymbol(symbol)]);
  for (const { name, symbol, isType } of ordered) if (!isType) queue.push([name, checker.getTypeOfSymbol(symbol)]);
  for (const [path, type] of queue) visit(path, type);
  return [...lines].map(([path, holds]) => (holds.size > 0 ? `${path}: ${[...holds].sort().join(' ')}` : path));
}
