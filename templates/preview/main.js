import { $, count, h, refill } from './dom.js';
import { noticesOf } from './notices.js';
import { drawPanel, reportList } from './panel.js';
import { TABS } from './tabs.js';

const SLOW_MS = 3000;

/** The tab and the panel's choices live in the address, so that they outlast a reload. */
function stateOfAddress() {
  try {
    const { tab, choices } = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    if (Object.hasOwn(TABS, tab)) return { tab, choices: { ...choices } };
  } catch {}
  return { tab: 'pdf', choices: {} };
}

let state = stateOfAddress();
let answer = { panel: {}, problems: [] };
let asking = new AbortController();
let offline = false;

// Each tab keeps its own pane, and with it its scroll position.
const panes = Object.fromEntries(
  [...Object.keys(TABS), 'project'].map((name) => [name, h(`section.pane.${name}`, { role: 'tabpanel' })]),
);
$('#views').append(...Object.values(panes));

const tabs = Object.entries(TABS).map(([tab, { label }]) =>
  h('button', { type: 'button', role: 'tab', name: tab, onclick: () => go({ ...state, tab }) }, label),
);
$('#tabs').append(...tabs);
$('#tabs').onkeydown = ({ key, target }) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  const next = step && tabs.at((tabs.indexOf(target) + step) % tabs.length);
  next?.focus();
  next?.click();
};

function go(next) {
  if (next.choices.report !== state.choices.report) for (const pane of Object.values(panes)) pane.replaceChildren();
  state = next;
  history.replaceState(null, '', `#${encodeURIComponent(JSON.stringify(state))}`);
  update();
}

const choose = (change) => go({ ...state, choices: change(state.choices) });

function setStatus(kind, text) {
  document.body.dataset.state = kind;
  $('#status').textContent = text;
}

function showPane(shown) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab.name === shown);
    tab.tabIndex = tab.name === shown ? 0 : -1;
    tab.disabled = shown === 'project';
  }
  for (const [name, pane] of Object.entries(panes)) pane.classList.toggle('shown', name === shown);
}

async function ask(question, signal) {
  const response = await fetch('/render', { method: 'POST', body: JSON.stringify(question), signal });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const failed = (error) => [{ severity: 'error', code: '', message: error.message }];

async function update() {
  asking.abort();
  asking = new AbortController();
  const [{ signal }, { tab, choices }, began] = [asking, state, performance.now()];
  if (answer.panel.kind !== 'project') showPane(tab);
  setStatus('busy', 'Rendering…');
  const slow = setTimeout(() => {
    if (!signal.aborted) $('#notices').replaceChildren(...noticesOf({ slow: true }));
  }, SLOW_MS);
  try {
    const response = await ask(state, signal);
    // A file changed meanwhile.
    if (response.status === 204) return update();
    const fresh = await response.json();
    const broken = !fresh.output && fresh.panel.kind !== 'project';
    // After a fault, the panel keeps what it knew, so that the choice at fault can be undone.
    answer = { ...fresh, panel: broken ? { ...answer.panel, ...fresh.panel } : fresh.panel };
    showPane(answer.panel.kind === 'project' ? 'project' : tab);
    drawPanel(answer, choices, choose);
    if (answer.panel.kind === 'project') refill(panes.project, reportList(answer.panel.reports, choose));
    if (answer.output) await TABS[tab].show(panes[tab], answer.output, { signal, download });
  } catch (error) {
    if (!signal.aborted) answer = { panel: answer.panel, problems: failed(error) };
  } finally {
    clearTimeout(slow);
  }
  if (!signal.aborted && !offline) finish(performance.now() - began);
}

function finish(ms) {
  const { output, problems, rows } = answer;
  const faulty = problems.some(({ severity }) => severity === 'error');
  // A required option that is still blank is no fault of the report.
  const blank = ({ name, required, initial }) => required && !(state.choices.options?.[name] ?? initial);
  const wanted =
    problems[0]?.code === 'INVALID_OPTIONS' ? answer.panel.fields?.filter(blank).map(({ name }) => name) : [];
  const stale = !output && panes[state.tab].hasChildNodes();
  panes[state.tab].classList.toggle('stale', stale);
  const reset = () => choose(({ report }) => ({ report }));
  const chosen = Object.keys(state.choices).some((name) => name !== 'report' && state.choices[name] !== undefined);
  $('#notices').replaceChildren(...noticesOf({ ...answer, wanted, stale, reset: chosen && reset }));
  $('#download').disabled = !output || 'absent' in output;
  $('#download').textContent = `Download ${TABS[state.tab].file}`;
  const facts = ['Live', rows && count(rows.shown, 'row'), output && `${(ms / 1000).toFixed(2)} s`];
  if (wanted?.length > 0) setStatus('waiting', 'Waiting for options');
  else if (faulty) setStatus('failed', 'Waiting for a fix');
  else setStatus('live', facts.filter(Boolean).join(' · '));
}

async function download(tab = state.tab) {
  Object.assign($('#download'), { disabled: true, textContent: 'Rendering every row…' });
  let problems = [];
  try {
    const response = await ask({ ...state, tab, download: true });
    const name = response.headers.get('content-disposition')?.split("UTF-8''")[1];
    if (name) {
      const href = URL.createObjectURL(await response.blob());
      h('a', { href, download: decodeURIComponent(name) }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } else ({ problems } = await response.json());
  } catch (error) {
    problems = failed(error);
  }
  Object.assign($('#download'), { disabled: false, textContent: `Download ${TABS[state.tab].file}` });
  if (problems.length > 0) $('#notices').replaceChildren(...noticesOf({ problems, rows: answer.rows }));
}

$('#download').onclick = () => download();
$('#refresh').onclick = () => fetch('/refresh', { method: 'POST' });
$('#panel').onsubmit = (event) => event.preventDefault();
$('#copy').onclick = async () => {
  try {
    await navigator.clipboard.writeText(answer.code);
    $('#copy').textContent = 'Copied';
    setTimeout(() => Object.assign($('#copy'), { textContent: 'Copy TypeScript' }), 1500);
  } catch {
    $('#code details').open = true;
    getSelection().selectAllChildren($('#code pre'));
  }
};
addEventListener('hashchange', () => go(stateOfAddress()));

const changes = new EventSource('/changes');
changes.onmessage = update;
changes.onopen = () => {
  offline = false;
  update();
};
changes.onerror = () => {
  offline = true;
  setStatus('offline', 'Stopped');
  $('#download').disabled = true;
  $('#notices').replaceChildren(...noticesOf({ offline }));
};
