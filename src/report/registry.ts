import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { choices } from '../choices.js';
import { loadProject, type Project } from '../config.js';
import { fileError, TallypressError } from '../errors.js';
import { loadDefault } from '../load.js';
import type { Report } from './report.js';

export interface Registered {
  readonly report: Report;
  /** Undefined for a report that the config holds as a value. */
  readonly file: string | undefined;
}

interface Registry {
  readonly reports: readonly Registered[];
  /** The files that could not be loaded. One of them does not stop the other reports. */
  readonly failures: readonly TallypressError[];
}

const SCRIPT = /\.[cm]?[jt]s$/;
const NOT_A_REPORT = /^[._]|\.(d|test|spec|config)\.[cm]?[jt]s$|^node_modules$/;

export function isReport(value: unknown): value is Report {
  return typeof Object(value).run === 'function' && typeof Object(value).definition === 'object';
}

async function loadReport(file: string): Promise<Report> {
  const report = await loadDefault(file);
  if (isReport(report)) return report;
  const message = `"${file}" exports no report. End it with: export default new Report({ … })`;
  throw new TallypressError('INVALID_DEFINITION', message, { file });
}

async function scriptsIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((cause: unknown) => {
    throw fileError('read', folder, cause);
  });
  const files: string[] = [];
  for (const entry of entries.filter(({ name }) => !NOT_A_REPORT.test(name))) {
    if (entry.isDirectory()) files.push(...(await scriptsIn(join(folder, entry.name))));
    else if (SCRIPT.test(entry.name)) files.push(join(folder, entry.name));
  }
  return files.sort();
}

/** Loads what the config's `reports` names, or else the folder `reports`. */
export async function loadRegistry({ config, folder }: Project): Promise<Registry> {
  const [found, failures] = [new Map<Report, string | undefined>(), [] as TallypressError[]];
  const seen = new Set<string>();
  const add = async (file: string, load: (file: string) => Promise<unknown>) => {
    if (seen.has(file)) return;
    seen.add(file);
    const value = await load(file).catch((error: TallypressError) => void failures.push(error));
    if (isReport(value)) found.set(value, file);
  };
  for (const source of [config.reports ?? 'reports'].flat()) {
    if (typeof source !== 'string') {
      found.set(source as Report, undefined);
      continue;
    }
    const path = resolve(folder, source);
    const entry = await stat(path).catch(() => undefined);
    // A folder may also hold the controllers and queries of its reports.
    if (entry?.isDirectory()) for (const file of await scriptsIn(path)) await add(file, loadDefault);
    else if (config.reports !== undefined) await add(path, loadReport);
  }
  const byName = new Map<string, Registered>();
  for (const [report, file] of found) {
    const other = byName.get(report.name);
    if (other) {
      const places = [other.file, file].map((each) => (each ? `"${each}"` : 'the config')).join(' and ');
      const message = `Two reports are named "${report.name}", in ${places}. They would share a history, so rename one.`;
      throw new TallypressError('INVALID_DEFINITION', message, { file });
    }
    byName.set(report.name, { report, file });
  }
  return { reports: [...byName.values()].sort((a, b) => (a.report.name < b.report.name ? -1 : 1)), failures };
}

/**
 * The project's reports, in order of name. It rejects if any cannot be loaded.
 *
 * @example
 * for (const report of await listReports()) console.log(report.name);
 */
export async function listReports(): Promise<Report[]> {
  const { reports, failures } = await loadRegistry(await loadProject());
  if (failures[0]) throw failures[0];
  return reports.map(({ report }) => report);
}

export async function findRegistered(name: string): Promise<Registered> {
  const { reports, failures } = await loadRegistry(await loadProject());
  const found = reports.find(({ report }) => report.name === name);
  if (found) return found;
  const names = reports.map(({ report }) => report.name);
  const hint =
    names.length > 0
      ? choices(name, names, 'reports')
      : 'Put it in the folder "reports", or in the config\'s `reports`.';
  const lines = [`There is no report "${name}". ${hint}`, ...failures.map(({ message }) => message)];
  throw new TallypressError('UNKNOWN_REPORT', lines.join('\n'));
}

/**
 * The project's report of that name.
 *
 * @example
 * await (await findReport('open-orders')).run();
 */
export async function findReport(name: string): Promise<Report> {
  return (await findRegistered(name)).report;
}

/** For a command's argument: a script's path, or else a name. */
export async function reportFrom(nameOrFile: string): Promise<Registered> {
  if (!SCRIPT.test(nameOrFile)) return findRegistered(nameOrFile);
  return { report: await loadReport(nameOrFile), file: resolve(nameOrFile) };
}
