import { basename, extname } from 'node:path';
import { choices, quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { allFormats, findFormat } from '../../render/format.js';
import { fillHandlebars } from '../../render/handlebars.js';
import { computed } from './addresses.js';
import type { MailDefinition, ReportFile } from './definition.js';
import type { Attachment, Message } from './message.js';

const safeName = (name: string) => name.replace(/[\\/:*?"<>|\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '-');

export function chooseAttachments<Context>(
  { attach = true, zip }: MailDefinition<Context>,
  files: readonly ReportFile[],
  context: Context,
  values: object,
): Pick<Message, 'attachments' | 'zip'> {
  const attachments = named(chosen(attach, files, context));
  const first = attachments[0]?.name;
  if (!zip || first === undefined) return { attachments };
  const name =
    zip === true
      ? basename(first, extname(first))
      : safeName(fillHandlebars(zip, values, { name: "the mail's zip", escape: String }));
  return { attachments, zip: /\.zip$/i.test(name) ? name : `${name}.zip` };
}

function chosen<Context>(
  attach: NonNullable<MailDefinition<Context>['attach']>,
  files: readonly ReportFile[],
  context: Context,
): readonly ReportFile[] {
  if (typeof attach === 'boolean') return attach ? files : [];
  if (typeof attach === 'function') {
    return files.filter((file) => {
      const answer = computed('attach', attach, file, context);
      if (typeof answer === 'boolean') return answer;
      const message = `The function for the mail's "attach" must return true or false, not ${quote(answer)}.`;
      throw new TallypressError('INVALID_VALUE', message);
    });
  }
  const saved = [...new Set(files.map(({ format }) => format))];
  const formats = [attach].flat().map((name) => {
    const format = allFormats().find(({ extensions }) => extensions.includes(name))?.name;
    const found = saved.find((each) => each === name) ?? saved.find((each) => each === format);
    if (found) return found;
    const message = `The mail attaches "${name}", but the report saves no such file. ${choices(name, saved, 'formats')}`;
    throw new TallypressError('INVALID_DEFINITION', message);
  });
  return files.filter(({ format }) => formats.includes(format));
}

/** Files from different folders may share a name, and one would replace the other when unpacked. */
function named(files: readonly ReportFile[]): Attachment[] {
  const taken = new Set<string>();
  return files.map(({ path, format }) => {
    const [stem, extension] = [safeName(basename(path, extname(path))), safeName(extname(path))];
    let name = stem + extension;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem} (${copy})${extension}`;
    taken.add(name.toLowerCase());
    return { path, name, mediaType: findFormat(format).mediaType };
  });
}
