import { quote } from '../../src/choices.js';
import { failureOf, TallypressError } from '../../src/errors.js';
import type { Controller } from '../../src/render/controller.js';
import { splitRows } from '../../src/report/burst/split.js';
import type { Definition } from '../../src/report/definition.js';
import { rowsOf } from '../../src/report/drawing.js';
import { grouped, type Section } from '../../src/report/part.js';
import { dateOf, type Run } from '../../src/report/run.js';
import { takeSnapshot } from '../../src/report/snapshot.js';
import { databaseOnDemand } from '../../src/sources/sql/on-demand.js';
import { now } from '../../src/values/time.js';
import type { WarningHandler } from '../../src/warnings.js';
import type { Panel, Rows } from '../protocol.js';
import { firstRows } from './first-rows.js';

const MOST_KEYS = 2000;

/** One document of a report, ready to be drawn in any format. It has no journal, mailer or folder to write to. */
export interface Proof {
  readonly run: Run;
  readonly section: Section;
  /** What the formatters get. */
  readonly data: unknown;
  readonly rows: Rows | undefined;
  /** The burst's key as text. */
  readonly keyName: string | undefined;
  close(): Promise<void>;
}

export interface ProofSettings {
  readonly options: object;
  readonly key: string | undefined;
  readonly whole: boolean;
  readonly warn: WarningHandler;
  readonly onBurst: (burst: Panel['burst']) => void;
}

/** The first half of a dry run: options, `prepare`, `data`, one key of a burst, and the controller's `setup`. */
export async function openProof(definition: Definition, settings: ProofSettings): Promise<Proof> {
  const { warn } = settings;
  const controller = definition.controller as Controller | undefined;
  const given = { ...(definition.options as object | undefined), ...settings.options };
  const options = controller ? await controller.checkOptions(given) : given;
  const { signal } = new AbortController();
  const { db, release } = await databaseOnDemand(definition.database);
  const time = now();
  const date = dateOf(definition, { time });
  const context = { options: options as never, date, time, runId: 'preview', dryRun: true, db, signal };
  const run = { context, warn } as Pick<Run, 'context' | 'warn'> as Run;

  const hook = async (stage: 'prepare' | 'data' | 'cleanup') => {
    try {
      return await definition[stage]?.(context);
    } catch (thrown) {
      throw failureOf(`The ${stage} of "${definition.name}"`, thrown, { stage });
    }
  };
  const cleanUp = () =>
    hook('cleanup')
      .catch(({ message }: Error) => warn({ code: 'CLEANUP_FAILED', message }))
      .then(release);

  try {
    await hook('prepare');
    const collected = await hook('data');
    if (!controller && (collected ?? null) === null) {
      const message = `The data of "${definition.name}" is ${quote(collected)}. Return a table or rows from \`data\`.`;
      throw new TallypressError('INVALID_DATA', message, { stage: 'data' });
    }
    const share = definition.burst && (await shareOf(collected, definition.burst.by, settings));
    const own = share ? share.data : collected;
    const all = controller ? await controller.setUp({ options, data: own, signal }) : own;
    const snapshot = settings.whole ? await takeSnapshot(all, { warn }) : undefined;
    const count = snapshot?.rowCount;
    const { data, rows } = snapshot
      ? { data: snapshot.data, rows: count === undefined ? undefined : { shown: count, total: count } }
      : await firstRows(all, { warn });
    const close = () => cleanUp().finally(snapshot?.close);
    const section = share ?? { key: undefined, data: rowsOf(all) ? all : data };
    return { run, section, data, rows, keyName: share?.name, close };
  } catch (error) {
    await cleanUp();
    throw error;
  }
}

async function shareOf(data: unknown, by: string, { key, warn, onBurst }: ProofSettings) {
  const { shares, groupBy, close } = await splitRows(data, by, { warn });
  try {
    const blank = shares.get('')?.rowCount;
    if (blank) {
      const message = `${blank === 1 ? '1 row has' : `${blank} rows have`} no "${by}", so no file or mail would hold them.`;
      warn({ code: 'PART_FAILED', message, column: by });
    }
    const names = [...shares.keys()].filter((each) => each !== '');
    const name = key && shares.has(key) ? key : names[0];
    const keys = names
      .filter((each, at) => at < MOST_KEYS || each === name)
      .map((each) => ({ name: each, rows: shares.get(each)?.rowCount ?? 0 }));
    onBurst({ by, key: name, count: names.length, keys });
    const share = name === undefined ? undefined : shares.get(name);
    if (!share) throw new TallypressError('INVALID_DATA', `No row has a "${by}", so there is no document to show.`);
    if (key && key !== name)
      warn({ code: 'DATA_CHANGED', message: `The data has no "${by}" ${quote(key)}, so ${quote(name)} is shown.` });
    return { name, key: share.key, data: grouped(await share.load(), groupBy) };
  } finally {
    close();
  }
}
