import { count, h } from './dom.js';

const MOST_WARNINGS = 50;

const note = (lead, words) => h('p.note', {}, h('strong', {}, lead), ' ', words);

/** What stands above the output: errors, then what is left out, then warnings. */
export function noticesOf({ problems = [], wanted = [], rows, stale, reset, slow, offline }) {
  if (offline) return [note('The preview has stopped.', 'Start it again, and this page will pick up where it was.')];
  if (slow) return [note('Still rendering.', 'If the code is caught in a loop, mend it and save: that starts afresh.')];
  if (wanted.length > 0) return [note('Fill in the options.', `The panel still needs: ${wanted.join(', ')}.`)];
  const of = (severity) => problems.filter((problem) => problem.severity === severity);
  const warnings = of('warning');
  const undo = reset && h('button.link', { type: 'button', onclick: reset }, 'Reset the panel');
  const after = () =>
    h(
      'p.after',
      {},
      stale && 'Below is the last output that worked. ',
      'It refreshes when the cause is mended. ',
      undo,
    );
  return [
    ...of('error').map((problem, at, all) => card(problem, at === all.length - 1 && after())),
    rows && rows.shown !== rows.total && cutNote(rows),
    ...warnings.slice(0, MOST_WARNINGS).map((problem) => card(problem)),
    warnings.length > MOST_WARNINGS && note(`${count(warnings.length - MOST_WARNINGS, 'more warning')}.`, ''),
  ].filter(Boolean);
}

function cutNote({ shown, total, sampled }) {
  const all = total === undefined ? '' : ` of ${total.toLocaleString('en-US')}`;
  const types = sampled ? ', and types come from the start of the file' : '';
  return note(
    `The first ${count(shown, 'row')}${all}.`,
    `Totals are of these rows only${types}. A download has every row.`,
  );
}

function card({ severity, code, message, file, line, excerpt }, after) {
  const place = file && h('span.place', {}, line ? `${file}:${line}` : file);
  const shown = severity === 'error' ? excerpt : excerpt?.filter((each) => each.line === line);
  const lines = shown?.map((each) => h(each.line === line ? 'div.at' : 'div', {}, h('i', {}, each.line), each.text));
  return h(
    `article.problem.${severity}`,
    { role: severity === 'error' ? 'alert' : undefined },
    h('header', {}, h('strong', {}, severity === 'error' ? 'Error' : 'Warning'), place, h('code', {}, code)),
    h('p', {}, message),
    lines && h('pre', {}, lines),
    after,
  );
}
