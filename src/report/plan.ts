import { quote } from '../choices.js';
import { failureOf, TallypressError } from '../errors.js';
import type { Controller } from '../render/controller.js';
import { isTabular } from '../table/tabular.js';
import { type Split, splitRows } from './burst/split.js';
import type { Definition } from './definition.js';
import { fillPaths, KEY, pathsOfKeys } from './file-names.js';
import { BATCH, keyOfPart, partOfKey, WHOLE } from './history/records.js';
import type { PartState } from './history/state.js';
import { grouped, type Part } from './part.js';
import type { Run } from './run.js';
import { takeSnapshot } from './snapshot.js';

interface Plan {
  readonly parts: readonly Part[];
  readonly rowCount: number | undefined;
  /** Frees the rows. */
  close(): void;
}

type Earlier = ReadonlyMap<string, PartState>;

/** Collects the data once and divides it. Parts that earlier attempts planned keep their paths, and stay in the plan. */
export async function planRun(definition: Definition, run: Run, earlier: Earlier): Promise<Plan> {
  const plan = await (definition.burst ? planBurst : planWhole)(definition, run, earlier);
  const present = new Set(plan.parts.map(({ id }) => id));
  const gone = [...earlier.values()].filter(({ id }) => !present.has(id));
  const parts = [
    ...plan.parts.map((part) => ({ ...part, paths: earlier.get(part.id)?.paths ?? part.paths })),
    ...gone.map(({ id, rows, paths }) => ({ id, rowCount: rows, paths, sections: undefined })),
  ];
  return { ...plan, parts };
}

function pathValues({ start, context }: Run) {
  return { name: start.report, date: start.date, runId: start.id, options: context.options };
}

async function collect(definition: Definition, run: Run): Promise<unknown> {
  try {
    return await definition.data?.(run.context);
  } catch (thrown) {
    throw failureOf(`Collecting the data of "${definition.name}"`, thrown, { stage: 'data' });
  }
}

function unusable({ name }: Definition, data: unknown): TallypressError {
  const message = `The data of "${name}" is ${quote(data)}. Return a table or rows from \`data\`.`;
  return new TallypressError('INVALID_DATA', message, { stage: 'data' });
}

/** Runs the controller's `setup`, if there is one, and makes what comes of it readable once for each file. */
export async function settle({ controller }: Definition, { context, warn }: Run, given: unknown) {
  const { options, signal = new AbortController().signal } = context;
  const data = controller ? await (controller as Controller).setUp({ options, data: given, signal }) : given;
  return takeSnapshot(data, { warn, signal });
}

async function planWhole(definition: Definition, run: Run): Promise<Plan> {
  const paths = fillPaths([definition.save ?? []].flat(), pathValues(run));
  const given = await collect(definition, run);
  if (!definition.controller && (given === undefined || given === null)) throw unusable(definition, given);
  const { data, rowCount, close } = await settle(definition, run, given);
  return { parts: [{ id: WHOLE, rowCount, paths, sections: () => [{ key: undefined, data }] }], rowCount, close };
}

async function planBurst(definition: Definition, run: Run, earlier: Earlier): Promise<Plan> {
  const { by = '', batch = [] } = definition.burst ?? {};
  const patterns = fillPaths([definition.save ?? []].flat(), { ...pathValues(run), key: KEY });
  const shared = patterns.find((pattern) => !pattern.includes(KEY));
  if (shared) {
    const message = `Every "${by}" would be saved as "${shared}". Put {{key}} in the path, or move it to burst.batch for one file of them all.`;
    throw new TallypressError('INVALID_DEFINITION', message);
  }
  const batchPaths = fillPaths([batch].flat(), pathValues(run));
  const data = await collect(definition, run);
  if (!isTabular(data)) throw unusable(definition, data);
  const split = await splitRows(data, by, { warn: run.warn, signal: run.context.signal });
  try {
    const rowCount = [...split.shares.values()].reduce((sum, share) => sum + share.rowCount, 0);
    const parts = keyParts(split, patterns, batchPaths, earlier);
    const keyed = rowCount - (split.shares.get('')?.rowCount ?? 0);
    if (batchPaths.length > 0 && keyed > 0)
      parts.push({
        id: BATCH,
        rowCount: keyed,
        paths: batchPaths,
        sections: () => sectionsOf(split, split.shares.keys()),
      });
    if (rowCount === 0 && [...earlier.keys()].every((id) => id === WHOLE))
      parts.push({ id: WHOLE, rowCount, paths: [], sections: () => [] });
    warnOfChanges(parts, earlier, run);
    return { parts, rowCount, close: split.close };
  } catch (error) {
    split.close();
    throw error;
  }
}

async function* sectionsOf({ shares, groupBy }: Split, names: Iterable<string>) {
  for (const name of names) {
    const share = name === '' ? undefined : shares.get(name);
    if (share) yield { key: share.key, data: grouped(await share.load(), groupBy) };
  }
}

function keyParts(split: Split, patterns: string[], batchPaths: string[], earlier: Earlier): Part[] {
  const fresh = [...split.shares.keys()].filter((name) => name !== '' && !earlier.has(partOfKey(name)));
  const paths = pathsOfKeys(patterns, fresh, [...batchPaths, ...[...earlier.values()].flatMap((part) => part.paths)]);
  return [...split.shares]
    .filter(([name]) => name === '' || patterns.length > 0)
    .map(([name, { rowCount }]) => ({
      id: partOfKey(name),
      rowCount,
      paths: paths.get(name) ?? [],
      sections: () => sectionsOf(split, [name]),
    }));
}

function warnOfChanges(parts: readonly Part[], earlier: Earlier, { warn }: Run): void {
  if (earlier.size === 0) return;
  const tell = (which: readonly Part[], what: string) => {
    const names = which.slice(0, 10).map(({ id }) => quote(keyOfPart(id) ?? id));
    const more = which.length > names.length ? ` and ${which.length - names.length} more` : '';
    if (names.length > 0)
      warn({
        code: 'DATA_CHANGED',
        message: `The data has changed since the run began. ${what}: ${names.join(', ')}${more}.`,
      });
  };
  const resized = ({ id, rowCount }: Part) => earlier.get(id)?.files?.length && earlier.get(id)?.rows !== rowCount;
  tell(
    parts.filter(({ id }) => !earlier.has(id)),
    'These are new, and join the run',
  );
  tell(parts.filter(resized), 'These have a different number of rows than their saved files');
}
