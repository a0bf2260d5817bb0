import { TallypressError } from '../errors.js';
import { targetFormat, toContent } from '../render/deliver.js';
import { batchJob } from './burst/batch.js';
import type { Definition } from './definition.js';
import { jobOf, partContext, renderOptions, rowsOf } from './drawing.js';
import { BATCH, type Entry, keyOfPart, type Letter, WHOLE } from './history/records.js';
import { type Message, recipientsOf } from './mail/message.js';
import type { Part, Section } from './part.js';
import { saveFiles, targetPath } from './part-files.js';
import { settle } from './plan.js';
import type { Run } from './run.js';

type Saved = Omit<Entry & { type: 'saved' }, 'type' | 'part'>;

// Imported once: under the loader of report files, each `import()` is a round trip to another thread.
let composer: Promise<typeof import('./mail/compose.js')> | undefined;

async function compose() {
  composer ??= import('./mail/compose.js');
  return (await composer).composeMessage;
}

function letterOf(message: Message | undefined): Letter | 'skipped' {
  if (!message) return 'skipped';
  return {
    messageId: message.messageId,
    subject: message.subject,
    recipients: recipientsOf(message),
    content: message,
  };
}

/** Saves a part's files and writes its message, both from one reading of the same rows. */
export async function produce(definition: Definition, run: Run, part: Part): Promise<Saved> {
  const paths = part.paths.map((path) => targetPath(run, path));
  const by = definition.burst?.by;
  const nameless = keyOfPart(part.id) === '';
  if (!part.sections) {
    // Rows with no key, or the lack of any rows, are faults that changed data mends.
    if (nameless || paths.length === 0) return { files: [], rows: 0 };
    const message = 'The run began with this in its data, which no longer has it. Nothing was saved or sent for it.';
    throw new TallypressError('RUN_MISMATCH', message);
  }
  if (nameless) {
    const rows = part.rowCount === 1 ? '1 row has' : `${part.rowCount} rows have`;
    const message = `${rows} no "${by}", so no file or mail holds them. Fill it in, or leave them out of the data.`;
    throw new TallypressError('INVALID_DATA', message, { column: by });
  }
  if (part.id === BATCH)
    return { files: await saveFiles(batchJob(definition, run, part), run, part.id, paths, []), rows: part.rowCount };
  for await (const section of part.sections()) return produceSection(definition, run, part, section, paths);
  return { files: [], rows: 0, mail: await emptyBurstNotice(definition, run) };
}

async function produceSection(definition: Definition, run: Run, part: Part, section: Section, paths: string[]) {
  const { mail } = definition;
  const settled = part.id === WHOLE ? undefined : await settle(definition, run, section.data);
  try {
    const data = settled ? settled.data : section.data;
    const context = partContext(run, section);
    const render = renderOptions(definition, context);
    const { date, runId, options } = context;
    const { key } = section;
    const own = key === undefined ? {} : { key, first: rowsOf(section.data)?.[0] };
    // A `setup` that leaves a key no rows has made it empty.
    const rowCount = settled?.rowCount ?? part.rowCount;
    const values = { name: definition.name, date, runId, options, rowCount, ...own };
    // The message comes first, so that a fault in it leaves no files.
    const message =
      mail &&
      (await (
        await compose()
      )(mail, context, values, {
        files: paths.map((path) => ({ path, format: targetFormat({ file: path }).format.name })),
        call: render,
        render: (format, over) => toContent(jobOf(definition, run, { ...render, ...over }, data), format),
      }));
    const attached = message?.attachments.map(({ path }) => path) ?? [];
    const files = await saveFiles(jobOf(definition, run, render, data), run, part.id, paths, attached);
    return { files, rows: part.rowCount, mail: mail && letterOf(message) };
  } finally {
    settled?.close();
  }
}

/** With no rows there are no keys, so the notice goes to those who do not depend on one. */
async function emptyBurstNotice({ name, mail, render }: Definition, run: Run): Promise<Saved['mail']> {
  if (mail?.whenEmpty === 'skip') return 'skipped';
  run.warn({ code: 'NO_ROWS', message: `"${name}" has no rows to burst, so no files are saved.` });
  if (!mail) return undefined;
  const fixed = <T>(value: T) => (typeof value === 'function' ? undefined : value);
  const to = fixed(mail.to) ?? mail.alert;
  const from = fixed(mail.from) ?? [mail.alert].flat()[0];
  if (to === undefined || from === undefined) return 'skipped';
  const notice = { from, to, cc: fixed(mail.cc), bcc: fixed(mail.bcc), whenEmpty: 'notice' } as const;
  const [values, call] = [{ name, date: run.start.date, rowCount: 0 }, typeof render === 'object' ? render : {}];
  return letterOf(await (await compose())(notice, run.context as never, values, { files: [], call }));
}
