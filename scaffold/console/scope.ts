import * as api from '../../index.js';
import type { Project } from '../../src/config.js';
import { messageOf } from '../../src/errors.js';
import { loadDefault } from '../../src/load.js';
import { loadRegistry } from '../../src/report/registry.js';
import { databaseOnDemand } from '../../src/sources/sql/on-demand.js';

/** The names that the console starts with. No database connects until it is used, and a broken report stops nothing. */
export async function openScope(project: Project) {
  const names = new Set(['default', ...Object.keys(project.config.databases ?? {})]);
  const opened = await Promise.all([...names].map(async (name) => ({ name, ...(await databaseOnDemand(name)) })));
  const named = opened.filter(({ name }) => Object.hasOwn(project.config.databases ?? {}, name));
  const { reports, failures } = await loadRegistry(project).catch((error: unknown) => ({
    reports: [],
    failures: [error],
  }));
  const own = {
    db: opened[0]?.db,
    databases: Object.fromEntries(named.map(({ name, db }) => [name, db])),
    reports: Object.fromEntries(reports.map(({ report }) => [report.name, report])),
    load: loadDefault,
  };
  return {
    values: { ...api, ...own },
    problems: failures.map(messageOf),
    close: () => Promise.all(opened.map(({ release }) => release())),
  };
}
