import { loadProject } from '../../src/config.js';
import { messageOf } from '../../src/errors.js';
import { loadDefault } from '../../src/load.js';
import type { Template } from '../../src/render/template.js';
import { templateNames } from '../../src/render/template.js';
import type { Definition } from '../../src/report/definition.js';
import type { Warning } from '../../src/warnings.js';
import { type Answer, isPath, type Panel, type Question, type Target } from '../protocol.js';
import { codeOf } from './code.js';
import { dataReport, stemOf } from './data-file.js';
import { fieldsOf, optionsFrom } from './declared.js';
import { extensionOf, Outputs } from './outputs.js';
import { errorProblem, shortPath, warningProblem } from './problems.js';
import { openProof, type Proof } from './proof.js';
import { findSubject } from './subject.js';

/** Data that is kept so that another tab or template does not run the query again. */
interface Kept {
  readonly id: string;
  readonly proof: Proof;
  readonly burst: Panel['burst'];
  readonly warnings: readonly Warning[];
}

/** Answers the page's questions, one at a time. */
export class Answerer {
  readonly #target: Target;
  /** Modules load once, and what they warned of then still holds. */
  readonly #loadWarnings: Warning[] = [];
  #warnings: Warning[] = [];
  #kept: Kept | undefined;

  constructor(target: Target) {
    this.#target = target;
    // Where the user's code gives no `onWarning`, this is where warnings go.
    process.emitWarning = (warning: string | Error, details?: unknown) =>
      this.#warn({ code: String(Object(details).code ?? 'WARNING'), message: messageOf(warning) });
  }

  readonly #warn = (warning: Warning) => void this.#warnings.push(warning);

  async answer(question: Question): Promise<Answer> {
    const answer: Answer = { panel: {}, problems: [] };
    this.#warnings = [];
    try {
      await this.#fill(answer, question);
    } catch (error) {
      answer.problems.push(errorProblem(error, answer.panel.file));
    }
    const distinct = new Map([...this.#loadWarnings, ...this.#warnings].map((each) => [each.message, each]));
    answer.problems.push(...[...distinct.values()].map(warningProblem));
    return answer;
  }

  async #fill(answer: Answer, { tab, choices, download: whole = false }: Question): Promise<void> {
    const [{ panel }, target] = [answer, this.#target];
    if (target.file !== undefined) Object.assign(panel, { name: stemOf(target.file), file: shortPath(target.file) });
    const project = await loadProject();
    const file = target.template !== undefined && isPath(target.template) ? target.template : undefined;
    const fromFile = file === undefined ? undefined : { ...((await loadDefault(file)) as Template) };
    const subject = await findSubject(project, target.file, choices.report, answer);
    this.#loadWarnings.push(...this.#warnings.splice(0));
    if (!subject) return;

    const name = subject.kind === 'data' ? stemOf(subject.file) : subject.definition.name;
    const first = target.template ?? (subject.kind === 'data' ? 'default' : 'As defined');
    const templates = [...new Set([first, ...templateNames()])];
    Object.assign(panel, { kind: subject.kind, name, file: subject.file && shortPath(subject.file), templates });
    const { definition, layout, rows } =
      subject.kind === 'data'
        ? await dataReport(subject.file, choices, panel, whole, this.#warn)
        : { definition: subject.definition, layout: undefined, rows: undefined };
    panel.fields = await fieldsOf(definition);
    const options = await optionsFrom(definition, choices.options ?? {});
    const named = choices.template ?? (file === undefined ? target.template : undefined);
    const template = named ?? (file === undefined ? undefined : { file });
    answer.code = codeOf(subject, { name, options, template, layout, extension: extensionOf(tab) });

    const id = JSON.stringify([name, options, choices.key, layout?.read, layout?.groupBy, whole]);
    const proof = await this.#proof(id, definition, panel, { options, key: choices.key, whole });
    try {
      answer.rows = rows ?? proof.rows;
      const outputs = new Outputs(definition, proof, named ?? fromFile);
      if (whole) answer.download = await outputs.download(tab);
      else answer.output = await outputs.show(tab);
    } finally {
      if (proof !== this.#kept?.proof) await proof.close();
    }
  }

  async #proof(
    id: string,
    definition: Definition,
    panel: Panel,
    settings: { options: object; key: string | undefined; whole: boolean },
  ): Promise<Proof> {
    const kept = this.#kept;
    if (kept?.id === id) {
      this.#warnings.push(...kept.warnings);
      panel.burst = kept.burst;
      return kept.proof;
    }
    this.#kept = undefined;
    await kept?.proof.close();
    const before = this.#warnings.length;
    const onBurst = (burst: Panel['burst']) => Object.assign(panel, { burst });
    const proof = await openProof(definition, { ...settings, warn: this.#warn, onBurst });
    // This process may be ended at any time, so a `cleanup` cannot wait. Data of another kind may hold a cursor.
    if (proof.rows && !definition.cleanup && !settings.whole)
      this.#kept = { id, proof, burst: panel.burst, warnings: this.#warnings.slice(before) };
    return proof;
  }
}
