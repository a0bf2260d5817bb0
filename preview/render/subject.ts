import { existsSync } from 'node:fs';
import { Chart, Controller, TallypressError } from '../../index.js';
import type { Project } from '../../src/config.js';
import { loadDefault } from '../../src/load.js';
import type { Definition } from '../../src/report/definition.js';
import { findRegistered, isReport, loadRegistry } from '../../src/report/registry.js';
import { isTabular } from '../../src/table/tabular.js';
import { type Answer, isPath, isScript } from '../protocol.js';
import { stemOf } from './data-file.js';
import { errorProblem, shortPath } from './problems.js';

/** What is previewed. `exported` is the name under which its file exports it. */
export type Subject =
  | { readonly kind: 'data'; readonly file: string }
  | {
      readonly kind: 'controller' | 'report';
      readonly file: string | undefined;
      readonly exported: string;
      readonly definition: Definition;
    };

/** With no file, it lists the project's reports in the panel, and gives the chosen one if there is one. */
export async function findSubject(
  project: Project,
  given: string | undefined,
  chosen: string | undefined,
  { panel, problems }: Answer,
): Promise<Subject | undefined> {
  if (given !== undefined && isScript(given)) return subjectIn(given);
  if (given !== undefined && (isPath(given) || (existsSync(given) && given.includes('.'))))
    return { kind: 'data', file: given };
  if (given === undefined) {
    if (chosen === undefined) panel.kind = 'project';
    const { reports, failures } = await loadRegistry(project);
    panel.reports = reports.map(({ report: { name, definition }, file }) => ({
      name,
      file: file && shortPath(file),
      facts: factsOf(definition),
    }));
    const broken = chosen !== undefined && !reports.some(({ report }) => report.name === chosen) && failures.length > 0;
    if (chosen === undefined || broken) {
      problems.push(...failures.map((failure) => errorProblem(failure)));
      return undefined;
    }
  }
  const { report, file } = await findRegistered(given ?? chosen ?? '');
  return { kind: 'report', file, exported: 'default', definition: report.definition };
}

function factsOf({ save = [], burst, mail, schedule }: Definition): string[] {
  const formats = [save, burst?.batch ?? []].flat().map((path) => path.split('.').at(-1)?.toUpperCase() ?? '');
  const facts = [...new Set(formats), burst && `one for each ${burst.by}`, mail && 'mailed', schedule?.cron];
  return facts.filter((fact) => typeof fact === 'string');
}

async function subjectIn(file: string): Promise<Subject> {
  const loaded = await loadDefault(file);
  const name = stemOf(file);
  const exports: [string, unknown][] = [['default', loaded], ...Object.entries(Object(loaded))];
  for (const [exported, value] of exports)
    if (isReport(value)) return { kind: 'report', file, exported, definition: value.definition };
  for (const [exported, value] of exports)
    if (value instanceof Controller)
      return { kind: 'controller', file, exported, definition: { name, controller: value } };
  const hint = isTabular(loaded) || loaded instanceof Chart ? 'Return this from the `data` of a report' : 'End it with';
  const message = `"${file}" exports no report and no controller. ${hint}: export default new Report({ … })`;
  throw new TallypressError('INVALID_DEFINITION', message, { file });
}
