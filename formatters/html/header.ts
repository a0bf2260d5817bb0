import { escapeMarkup, headerRuns, type LaidColumn, type LaidTable, type Ruler } from '../../format.js';
import { className, colspan, lookAttributes, styled } from './cells.js';

/** The rows of column titles. */
export function headerRows(table: LaidTable, rowAttributes: string): string {
  const { columns, spanningHeaders } = table;
  const title = (at: number, rowspan = '') => {
    const { title, name, header, filler } = columns[at] as LaidColumn;
    // An empty header cell names nothing, and a screen reader would announce it all the same.
    const [tag, scope] = title === '' ? ['td', ''] : ['th', ' scope="col"'];
    return `<${tag}${scope}${rowspan}${lookAttributes(header, true, !filler && className('col', name))}>${escapeMarkup(title)}</${tag}>`;
  };
  const upper = headerRuns(table).map((run) => {
    if (run.title === undefined) return title(run.at, spanningHeaders.length > 0 ? ' rowspan="2"' : '');
    const look = { ...(columns[run.at] as LaidColumn).header, align: 'center' as const, ruleAfter: undefined };
    return `<th scope="colgroup"${colspan(run.span)}${lookAttributes(look, true, 'spanning')}>${escapeMarkup(run.title)}</th>`;
  });
  const lower = spanningHeaders.flatMap(({ start, span }) =>
    Array.from({ length: span }, (_, at) => title(start + at)),
  );
  return [upper, lower].map((cells) => (cells.length > 0 ? `<tr${rowAttributes}>${cells.join('')}</tr>` : '')).join('');
}

const longest = (parts: string[]) => parts.reduce((most, { length }) => Math.max(most, length), 0);
const characters: Ruler = {
  gap: 2,
  line: (text) => longest(text.split('\n')),
  word: (text) => longest(text.split(/\s/)),
};
/** Beside a column of `*`, other text gets at most this many characters. */
const WIDEST = 40;

/** The columns' widths, in the groups that spanning headers refer to. Empty when there is nothing to say. */
export async function columnGroups(table: LaidTable): Promise<string> {
  const { columns, spanningHeaders } = table;
  if (spanningHeaders.length === 0 && columns.every(({ width, share }) => !width && !share)) return '';
  // A browser gives the spare room to the columns that have no width, so all others need one.
  const extents = columns.some(({ share }) => share === '*') ? await table.measure(characters) : undefined;
  const cols = columns.map(({ width, share }, at) => {
    const fitted = width ?? (extents && Math.min(WIDEST, extents[at]?.max ?? 0));
    const css =
      typeof share === 'number'
        ? `${Math.round(share * 1e4) / 100}%`
        : !share && fitted && `${fitted + characters.gap}ch`;
    return `<col${styled(css ? `width: ${css}` : false)}>`;
  });
  return `${headerRuns(table)
    .map(({ at, span }) => `<colgroup>${cols.slice(at, at + span).join('')}</colgroup>`)
    .join('')}\n`;
}
