import { empty, h, refill } from './dom.js';
import { showPdf } from './pdf.js';
import { showWorkbook } from './workbook.js';

/**
 * Puts HTML into `holder`, in a frame where no script runs. The frame keeps our origin only so that its scroll position
 * can be read. It loads behind the one before it, so nothing flickers.
 */
async function showInFrame(holder, html, title, signal) {
  const frame = h('iframe.loading', { title, sandbox: 'allow-same-origin', srcdoc: html });
  await new Promise((loaded) => holder.append(Object.assign(frame, { onload: loaded })));
  if (signal.aborted) return frame.remove();
  const earlier = holder.querySelector('iframe:not(.loading)');
  frame.contentWindow.scrollTo(earlier?.contentWindow.scrollX ?? 0, earlier?.contentWindow.scrollY ?? 0);
  frame.contentDocument.addEventListener('click', (event) => {
    const href = event.target.closest('a')?.getAttribute('href');
    if (!href) return;
    event.preventDefault();
    if (href.startsWith('#')) frame.contentDocument.getElementById(decodeURIComponent(href.slice(1)))?.scrollIntoView();
    else if (/^https?:/.test(href)) open(href, '_blank', 'noreferrer');
  });
  earlier?.remove();
  frame.classList.remove('loading');
}

function showHtml(pane, { text }, { signal }) {
  if (!pane.firstChild) pane.append(h('div.paper.holder'));
  return showInFrame(pane.firstChild, text, 'The report as HTML', signal);
}

function showText(pane, { text }) {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a template may ask for a terminal's colours
  const plain = text.replace(/\x1b\[[\d;]*m/g, '');
  refill(
    pane,
    plain ? h('pre.paper', {}, plain) : empty('Nothing to show', 'The report writes nothing in this format.'),
  );
}

function showCsv(pane, { text }) {
  if (!text) return refill(pane, empty('No table', 'CSV holds only the tables of a report, and this one draws none.'));
  const lines = text.replace(/\r?\n$/, '').split(/\r?\n/);
  refill(
    pane,
    h(
      'div.paper.numbered',
      {},
      h('pre', { ariaHidden: 'true' }, lines.map((_, at) => at + 1).join('\n')),
      h('pre', {}, lines.join('\n')),
    ),
  );
}

const mailbox = ({ name, address }) => (name ? `${name} <${address}>` : address);

async function showMail(pane, { message, absent }, { signal, download }) {
  if (absent === 'skipped')
    return refill(pane, empty('No mail is sent', 'There are no rows, and whenEmpty is “skip”.'));
  if (absent)
    return refill(
      pane,
      empty('No mail yet', 'Give a report a ', h('code', {}, 'mail'), ', and it shows here as it would be sent.'),
    );
  if (!pane.querySelector('.letter')) refill(pane, h('div.paper.letter', {}, h('header'), h('div.holder'), h('pre')));
  const letter = pane.firstChild;
  const [head, holder, plain] = letter.children;
  const { from, to, cc, bcc, replyTo, subject, attachments, zip } = message;
  const people = Object.entries({ From: [from], To: to, Cc: cc, Bcc: bcc, 'Reply to': replyTo ? [replyTo] : [] })
    .filter(([, list]) => list.length > 0)
    .map(([label, list]) => [h('dt', {}, label), h('dd', {}, list.map(mailbox).join(', '))]);
  const files = attachments.map(({ name }) => {
    const extension = name.split('.').at(-1).toLowerCase();
    const tab = extension === 'txt' ? 'text' : extension;
    return h(
      'button.fact',
      { type: 'button', disabled: !Object.hasOwn(TABS, tab), onclick: () => download(tab) },
      name,
    );
  });
  const checkbox = h('input', { type: 'checkbox', checked: letter.classList.contains('plain') });
  checkbox.onchange = () => letter.classList.toggle('plain', checkbox.checked);
  head.replaceChildren(
    h('div', {}, h('h2', {}, subject), h('label', {}, checkbox, 'Plain text')),
    h(
      'dl',
      {},
      people,
      files.length > 0 && [h('dt', {}, 'Attached'), h('dd.files', {}, zip && `${zip}, holding`, files)],
    ),
  );
  refill(plain, message.text);
  await showInFrame(holder, message.html, 'The body of the mail', signal);
}

export const TABS = {
  pdf: { label: 'PDF', file: 'PDF', show: showPdf },
  html: { label: 'HTML', file: 'HTML', show: showHtml },
  text: { label: 'Text', file: 'text', show: showText },
  csv: { label: 'CSV', file: 'CSV', show: showCsv },
  xlsx: { label: 'Workbook', file: 'XLSX', show: showWorkbook },
  mail: { label: 'Mail', file: 'EML', show: showMail },
};
