import { escapeMarkup } from '../../escape.js';
import { input } from '../../input.js';
import type { CallSettings } from '../../render/call.js';
import { Controller } from '../../render/controller.js';

/** The settings of the report's own render. The body takes its template, colours and labels from them. */
export type BodyCall = Pick<CallSettings, 'template' | 'labels' | 'locale' | 'text' | 'heading' | 'fonts' | 'html'>;

/** Renders the report, with `settings` spread over the report's own. */
export type RenderInline = (format: 'html' | 'text', settings: CallSettings) => Promise<string | Buffer>;

/** With no Markdown, it gives the notice of an empty report. */
const Body = new Controller({ stages: ['body'], data: input<string | undefined>() }).formatter('*', {
  body: (f) => (f.data === undefined ? f.text(f.template.labels.emptyNotice) : f.markdown(f.data)),
});

export function escapeMarkdown(text: string): string {
  return text
    .trim()
    .replace(/[!-/:-@[-`{-~]/g, '\\$&')
    .replace(/\s*[\r\n]\s*/g, '\\\n');
}

/** The same formatters draw the body and the report, so the two share one look. */
export async function writeBody(
  subject: string,
  markdown: string | undefined,
  { template, labels, locale, text, heading, fonts, html }: BodyCall = {},
  inline?: RenderInline,
): Promise<{ text: string; html: string }> {
  const forMail = { inlineStyles: true, fragment: true };
  const page = { header: null, footer: null, watermark: null };
  const call = { template, labels, locale, text, heading, fonts, page, data: markdown };
  const parts = { text: [] as string[], html: [] as string[] };
  if (markdown?.trim() !== '') {
    parts.text.push(String(await Body.render('text', call)));
    parts.html.push(String(await Body.render('html', { ...call, html: forMail })));
  }
  if (inline) {
    parts.text.push(String(await inline('text', {})));
    parts.html.push(String(await inline('html', { html: { ...html, ...forMail } })));
  }
  return { text: parts.text.join('\n'), html: htmlPage(subject, parts.html) };
}

function htmlPage(subject: string, parts: readonly string[]): string {
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(subject)}</title>
</head>
<body style="margin:0;background:#ffffff">
<div style="max-width:760px;padding:16px">
${parts.map((part) => `<div style="margin:0 0 24px">${part}</div>`).join('\n')}
</div>
</body>
</html>
`;
}
