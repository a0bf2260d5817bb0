import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { TallypressError } from '../../src/errors.js';
import { targetFormat, toContent } from '../../src/render/deliver.js';
import { findFormat } from '../../src/render/format.js';
import type { RenderOptions } from '../../src/render/renderable.js';
import type { TemplateRef } from '../../src/render/template.js';
import type { Definition } from '../../src/report/definition.js';
import { jobOf, partContext, renderOptions, rowsOf } from '../../src/report/drawing.js';
import { fillPaths, KEY, pathsOfKeys } from '../../src/report/file-names.js';
import type { Message } from '../../src/report/mail/message.js';
import { safeName } from '../../src/report/safe-name.js';
import type { Answer, Question } from '../protocol.js';
import type { Proof } from './proof.js';
import { readSheets } from './sheets.js';

type Tab = Question['tab'];

export const extensionOf = (tab: Tab) => findFormat(tab === 'mail' ? 'pdf' : tab).extensions[0] ?? tab;

/** Draws a proof, for a tab or as a file. */
export class Outputs {
  readonly #definition: Definition;
  readonly #proof: Proof;
  readonly #render: RenderOptions;

  constructor(definition: Definition, proof: Proof, template: TemplateRef | undefined) {
    this.#definition = definition;
    this.#proof = proof;
    const own = renderOptions(definition, partContext(proof.run, proof.section));
    this.#render = template === undefined ? own : { ...own, template };
  }

  async show(tab: Tab): Promise<object> {
    if (tab === 'mail') {
      if (!this.#definition.mail) return { absent: 'undefined' };
      const message = await this.#message();
      return message ? { message } : { absent: 'skipped' };
    }
    const content = await this.#draw(tab);
    if (typeof content === 'string') return { text: content };
    return tab === 'xlsx' ? readSheets(content) : { base64: content.toString('base64') };
  }

  async download(tab: Tab): Promise<NonNullable<Answer['download']>> {
    const { keyName } = this.#proof;
    const stem = safeName(this.#definition.name + (keyName === undefined ? '' : `-${keyName}`));
    if (tab === 'mail') return { name: `${stem}.eml`, bytes: await this.#eml() };
    const saved = this.#files().find(({ format }) => format === tab);
    const name = saved ? basename(saved.path) : `${stem}.${extensionOf(tab)}`;
    return { name, bytes: Buffer.from(await this.#draw(tab)) };
  }

  #draw(format: string, over: RenderOptions = {}) {
    return toContent(jobOf(this.#definition, this.#proof.run, { ...this.#render, ...over }, this.#proof.data), format);
  }

  #values() {
    const { date, runId, options } = this.#proof.run.context;
    return { name: this.#definition.name, date, runId, options };
  }

  /** The files that a run would save. */
  #files() {
    const { keyName } = this.#proof;
    const key = keyName === undefined ? {} : { key: KEY };
    const filled = fillPaths([this.#definition.save ?? []].flat(), { ...this.#values(), ...key });
    const paths = keyName === undefined ? filled : (pathsOfKeys(filled, [keyName], []).get(keyName) ?? []);
    return paths.map((path) => ({ path, format: targetFormat({ file: path }).format.name }));
  }

  async #message(): Promise<Message | undefined> {
    const { mail } = this.#definition;
    const { run, section, rows } = this.#proof;
    const { composeMessage } = await import('../../src/report/mail/compose.js');
    const own = section.key === undefined ? {} : { key: section.key, first: rowsOf(section.data)?.[0] };
    const values = { ...this.#values(), rowCount: rows?.total ?? rows?.shown ?? rowsOf(section.data)?.length, ...own };
    return (
      mail &&
      composeMessage(mail, partContext(run, section), values, {
        files: this.#files(),
        call: this.#render,
        render: (format, over) => this.#draw(format, over),
      })
    );
  }

  /** The mailer's own encoder reads attachments from files, so they pass through a private temporary folder. */
  async #eml(): Promise<Buffer> {
    const message = await this.#message();
    if (!message)
      throw new TallypressError('INVALID_DATA', 'This report would send no mail, so there is none to download.');
    const { encode } = await import('../../src/report/mail/mime.js');
    const contents: (string | Buffer)[] = [];
    for (const { path } of message.attachments)
      contents.push(await this.#draw(targetFormat({ file: path }).format.name));
    const folder = await mkdtemp(join(tmpdir(), 'tallypress-preview-'));
    try {
      const attachments = message.attachments.map((each, at) => ({ ...each, path: join(folder, String(at)) }));
      await Promise.all(attachments.map(({ path }, at) => writeFile(path, contents[at] ?? '')));
      const encoded = await encode({ ...message, attachments }, this.#proof.run.context.time);
      return await buffer(encoded.read()).finally(encoded.close);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
}
