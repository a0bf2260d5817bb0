import { DraftFile } from '../../src/render/draft-file.js';
import { Report } from '../../src/report/report.js';
import { dateOf } from '../../src/report/run.js';
import { emitWarning } from '../../src/warnings.js';

const skip = (what: string) => emitWarning({ code: 'PREVIEW_SKIPPED', message: `A preview never ${what}.` });

/** The preview itself calls neither `run` nor `save`, but a file may end with such a call, which loading it makes. */
export function disarm(): void {
  Object.assign(Report.prototype, {
    async run(this: Report) {
      skip(`runs a report, so the call of run() on "${this.name}" did nothing`);
      const date = dateOf(this.definition, {});
      return { ok: true, name: this.name, runId: 'preview', date, parts: [], files: [], mails: [], problems: [] };
    },
  });
  const nothing = async () => {};
  Object.assign(DraftFile.prototype, {
    write: nothing,
    finish: nothing,
    discard: nothing,
    publish: async () => skip('saves, so a call of save() wrote no file'),
  });
}
