import { $, count, empty, h } from './dom.js';

const TYPING_MS = 300;
const EXAMPLES = { datetime: '2026-03-01T08:30', duration: '8:30', schema: 'Text or JSON', json: 'JSON' };

/** A copy with one entry set, or left out if it is undefined. An empty copy is undefined too. */
function withEntry(record, name, value) {
  const entries = Object.entries({ ...record, [name]: value }).filter(([, each]) => each !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

const entryOf = (record, name) => (record && Object.hasOwn(record, name) ? record[name] : undefined);
const section = (title, ...children) => h('section', {}, h('h2', {}, title), ...children);
const labelled = (label, control, hint) => h('label', {}, h('span', {}, label, hint && h('small', {}, hint)), control);

/** Each item is a value, or a value and its label. */
function select(name, items, value, set, ariaLabel) {
  const pairs = items.map((item) => (Array.isArray(item) ? item : [item, item]));
  if (value && !pairs.some(([each]) => each === value)) pairs.push([value, value]);
  const options = pairs.map(([each, label]) => h('option', { value: each }, label));
  const onchange = ({ target }) => set(target.value || undefined);
  return h(value ? 'select' : 'select.unset', { name, ariaLabel, value: value ?? '', onchange }, options);
}

function input(name, value, set, more = {}) {
  let timer;
  const oninput = ({ target }) => {
    clearTimeout(timer);
    timer = setTimeout(() => set(target.value), TYPING_MS);
  };
  return h('input', { name, autocomplete: 'off', spellcheck: false, ...more, value, oninput });
}

function optionField({ name, type, required, initial, choices }, value = initial, setIn) {
  const set = (text = '') => setIn('options', name, text === initial ? undefined : text);
  const items = choices ?? (type === 'boolean' ? ['true', 'false'] : undefined);
  const control = items
    ? select(`option:${name}`, initial ? items : [['', '—'], ...items], value, set)
    : input(`option:${name}`, value, set, { type: type === 'date' ? 'date' : 'text', placeholder: EXAMPLES[type] });
  control.required = required;
  return labelled(name, control, [type, required && !initial && 'required'].filter(Boolean).join(', '));
}

function columnRows({ columns, types }, choices, setIn) {
  const rows = columns.map(({ name, type, aggregates }) => [
    h('span.name', { title: name }, name),
    select(
      `type:${name}`,
      types.map((each) => [each === type ? '' : each, each]),
      entryOf(choices.types, name),
      (value) => setIn('types', name, value),
      `Type of ${name}`,
    ),
    select(
      `total:${name}`,
      [['', '—'], ...aggregates],
      entryOf(choices.totals, name),
      (value) => setIn('totals', name, value),
      `Total of ${name}`,
    ),
  ]);
  return h(
    'section.columns',
    {},
    ['Column', 'Type', 'Total'].map((title) => h('h2', {}, title)),
    rows,
  );
}

function groupingFields({ columns }, { groupBy = [] }, set) {
  const names = columns.map(({ name }) => name);
  const by = groupBy.filter((name) => names.includes(name));
  return [...by, undefined].slice(0, names.length).map((value, at) => {
    const free = names.filter((name) => name === value || !by.includes(name));
    const change = (name) => {
      const next = by.toSpliced(at, 1, ...(name ? [name] : []));
      set('groupBy', next.length > 0 ? next : undefined);
    };
    return labelled(at === 0 ? 'Group by' : 'then by', select(`group:${at}`, [['', '—'], ...free], value, change));
  });
}

function readingFields({ file }, { reading = {} }, setIn) {
  const field = (label, name, items) =>
    labelled(
      label,
      select(name, [['', 'inferred'], ...items], reading[name], (value) => setIn('reading', name, value)),
    );
  const sheet = input('sheet', reading.sheet ?? '', (text) => setIn('reading', 'sheet', text || undefined), {
    placeholder: 'Name or number',
  });
  return [
    /\.(xlsx|org|json)$/i.test(file) && labelled('Sheet', sheet),
    field('Dates', 'dateOrder', [
      ['dmy', 'day first'],
      ['mdy', 'month first'],
      ['ymd', 'year first'],
    ]),
    field('Decimals', 'decimalMark', [
      ['.', '1,234.50'],
      [',', '1.234,50'],
    ]),
  ];
}

function sectionsOf(panel, choices, choose) {
  const set = (name, value) => choose((now) => ({ ...now, [name]: value }));
  const setIn = (part, name, value) => choose((now) => ({ ...now, [part]: withEntry(now[part], name, value) }));
  const { kind, reports, fields = [], templates, burst, columns } = panel;
  const names = [['', 'All reports'], ...(reports ?? []).map(({ name }) => name)];
  const keys = burst?.keys.map(({ name, rows }) => [name, `${name} (${count(rows, 'row')})`]);
  const listed = burst && (burst.count > keys.length ? `${keys.length} of ${burst.count}` : count(burst.count, 'key'));
  const looks = templates?.map((name, at) => [at === 0 ? '' : name, name]);
  return [
    reports &&
      section(
        'Report',
        select('report', names, choices.report, (report) => choose(() => ({ report })), 'Report'),
      ),
    fields.length > 0 &&
      section(
        'Options',
        fields.map((field) => optionField(field, entryOf(choices.options, field.name), setIn)),
      ),
    burst &&
      section(
        'Burst',
        labelled(
          burst.by,
          select('key', keys, burst.key, (key) => set('key', key)),
          listed,
        ),
      ),
    templates &&
      section(
        'Layout',
        kind === 'data' &&
          labelled(
            'Title',
            input('title', choices.title ?? panel.title ?? '', (text) => set('title', text)),
          ),
        labelled(
          'Template',
          select('template', looks, choices.template, (name) => set('template', name)),
        ),
        columns && groupingFields(panel, choices, set),
      ),
    columns && columnRows(panel, choices, setIn),
    kind === 'data' && section('Reading', readingFields(panel, choices, setIn)),
  ].filter(Boolean);
}

let drawn;

export function drawPanel({ panel, code }, choices, choose) {
  const name = panel.kind === 'project' ? 'Reports' : (panel.name ?? 'Preview');
  document.title = `${name} · Tallypress`;
  $('#subject h1').textContent = name;
  $('#subject p').textContent = panel.file ?? 'Tallypress preview';
  $('#code').hidden = !code;
  $('#code pre').textContent = code ?? '';

  // A field that is being typed in must not be replaced under the fingers.
  const focused = $('#panel :focus');
  const same = drawn === JSON.stringify(panel);
  if (same && focused?.tagName === 'INPUT') return;
  drawn = JSON.stringify(panel);
  const { scrollTop } = $('#panel');
  $('#panel').replaceChildren(...sectionsOf(panel, choices, choose));
  $('#panel').scrollTop = scrollTop;
  const successor = focused && $(`#panel [name="${CSS.escape(focused.name)}"]`);
  if (focused?.tagName === 'INPUT') successor?.replaceWith(focused);
  (focused?.tagName === 'INPUT' ? focused : successor)?.focus({ preventScroll: true });
}

export function reportList(reports = [], choose) {
  if (reports.length === 0) {
    const command = h('code', {}, 'tallypress preview sales.csv');
    return empty(
      'No reports yet',
      'Put one in the folder “reports”, and it appears here. Or start from data: ',
      command,
    );
  }
  const item = ({ name, file, facts }) =>
    h(
      'button',
      { type: 'button', onclick: () => choose(() => ({ report: name })) },
      h('span', {}, h('strong', {}, name), h('small', {}, file ?? 'In the config file')),
      facts.map((fact) => h('span.fact', {}, fact)),
    );
  return h(
    'div.paper.reports',
    {},
    h('h2', {}, 'Reports'),
    h('p', {}, `${count(reports.length, 'report')} in this project`),
    reports.map(item),
  );
}
