import { count, h, refill } from './dom.js';

const NUMBERS_WIDTH = 44;

let chosen;

function gridOf({ columns, rows, gridLines, drawings }, styles) {
  // A workbook counts widths in digits and heights in points.
  const widths = [NUMBERS_WIDTH, ...columns.map(({ width }) => Math.round(width * 7.5 + 5))];
  const cellOf = ({ text, style, formula, across, down }, at, cells) =>
    h(
      // Text runs on over an empty neighbour.
      cells[at + 1]?.text ? 'td.hemmed' : 'td',
      { style: styles[style], title: formula && `=${formula}`, colSpan: across, rowSpan: down },
      text,
    );
  const placeOf = ({ kind, width, height }) =>
    h(
      'div.drawing',
      { style: `width:${width}px;height:${height}px` },
      `A ${kind} stands here. Download the workbook to see it.`,
    );
  const rowOf = ({ number, height, cells }) =>
    h(
      'tr',
      { style: height && `height:${height}pt` },
      h('th', {}, number, drawings.filter(({ row }) => row === number).map(placeOf)),
      cells.map(cellOf),
      h('td'),
    );
  return h(
    gridLines ? 'table.lined' : 'table',
    { style: `min-width:${widths.reduce((sum, width) => sum + width)}px` },
    h(
      'colgroup',
      {},
      widths.map((width) => h('col', { style: `width:${width}px` })),
      h('col'),
    ),
    h(
      'thead',
      {},
      h(
        'tr',
        {},
        h('th'),
        columns.map(({ letter }) => h('th', {}, letter)),
        h('th'),
      ),
    ),
    h('tbody', {}, rows.map(rowOf)),
  );
}

export function showWorkbook(pane, book) {
  if (!pane.firstChild) pane.append(h('div.paper.book', {}, h('div.grid'), h('footer')));
  const [grid, footer] = pane.firstChild.children;
  const sheet = book.sheets.find(({ name }) => name === chosen) ?? book.sheets[0];
  const tabOf = ({ name }) => {
    const onclick = () => {
      chosen = name;
      grid.scrollTo(0, 0);
      showWorkbook(pane, book);
    };
    return h('button', { type: 'button', ariaPressed: String(name === sheet.name), onclick }, name);
  };
  const note = sheet?.omitted > 0 && h('span', {}, `The download has ${count(sheet.omitted, 'more row')}`);
  const unshown = ['chart', 'picture'].flatMap((kind) => {
    const found = sheet?.drawings.filter((drawing) => drawing.kind === kind) ?? [];
    return found.length > 0 ? count(found.length, kind) : [];
  });
  const drawn =
    unshown.length > 0 && h('span', {}, `This sheet has ${unshown.join(' and ')} that only the download shows`);
  refill(grid, sheet && gridOf(sheet, book.styles));
  refill(footer, book.sheets.map(tabOf), note, drawn);
}
