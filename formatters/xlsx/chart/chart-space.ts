import type { ChartSeries, LaidChart, Style } from '../../../format.js';
import { sheetSize } from '../looks.js';
import type { FigureColumn } from './figures.js';
import { element, fill, lettering, numberFormat, reference, setting, stroke, title, titleReference } from './markup.js';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const [X_AXIS, Y_AXIS] = [1, 2];
/** With more marks than this, `auto` shows no figures beside them, and a line no dots. */
const MOST_MARKED = 16;

/** A chart's part of the package. `figures` are x, and then each series. */
export function chartSpace(chart: LaidChart, figures: readonly FigureColumn[], style: Style): string {
  return new ChartSpace(chart, figures, style).xml();
}

class ChartSpace {
  readonly #x: FigureColumn;
  readonly #ys: readonly FigureColumn[];
  readonly #size: number;
  /** A line chart spaces its points evenly or by the day. Numbers and times of day need a scatter chart's axis. */
  readonly #xy: boolean;
  readonly #dated: boolean;

  constructor(
    private readonly chart: LaidChart,
    figures: readonly FigureColumn[],
    private readonly style: Style,
  ) {
    [this.#x, this.#ys] = [figures[0] as FigureColumn, figures.slice(1)];
    this.#size = sheetSize(chart.fontSize);
    const { cells } = this.#x;
    this.#dated = chart.x.axis === 'time' && cells.every(Number.isInteger);
    this.#xy = chart.type === 'scatter' || (chart.type === 'line' && typeof cells[0] === 'number' && !this.#dated);
  }

  xml(): string {
    const { chart, style } = this;
    const legend = element(
      'legend',
      setting('legendPos', chart.legend === 'top' ? 't' : 'b'),
      setting('overlay', false),
      this.#lettering(style.text.color),
    );
    const body = element(
      'chart',
      title(chart.title, { size: this.#size * 1.25, color: style.text.color, bold: true }, style),
      setting('autoTitleDeleted', !chart.title),
      element('plotArea', '<c:layout/>', this.#plot(), chart.type !== 'pie' && this.#xAxis() + this.#yAxis()),
      chart.legend !== 'none' && legend,
      // Or folding a group or filtering a table on the same rows would empty the chart.
      setting('plotVisOnly', false),
      setting(
        'dispBlanksAs',
        chart.type === 'line' && chart.series.every(({ breaks }) => breaks.size === 0) ? 'span' : 'gap',
      ),
    );
    return (
      '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' +
      `<c:chartSpace xmlns:c="${SCHEMAS}/drawingml/2006/chart" xmlns:a="${SCHEMAS}/drawingml/2006/main">` +
      `${setting('roundedCorners', false)}${body}${element('spPr', fill('#ffffff'), stroke(null))}</c:chartSpace>`
    );
  }

  #plot(): string {
    const { type, stacked, horizontal } = this.chart;
    const series =
      setting('varyColors', type === 'pie') + this.chart.series.map((each, at) => this.#series(each, at)).join('');
    const axes = setting('axId', X_AXIS) + setting('axId', Y_AXIS);
    if (type === 'pie') return element('pieChart', series, setting('firstSliceAng', 0));
    if (this.#xy) return element('scatterChart', setting('scatterStyle', 'lineMarker'), series, axes);
    const grouping = setting('grouping', stacked ? 'stacked' : type === 'bar' ? 'clustered' : 'standard');
    if (type === 'line') return element('lineChart', grouping, series, setting('marker', true), axes);
    if (type === 'area') return element('areaChart', grouping, series, axes);
    const spacing = setting('gapWidth', 60) + setting('overlap', stacked ? 100 : 0);
    return element('barChart', setting('barDir', horizontal ? 'bar' : 'col'), grouping, series, spacing, axes);
  }

  #series(series: ChartSeries, at: number): string {
    const column = this.#ys[at] as FigureColumn;
    const [x, y] = this.#xy ? ['xVal', 'yVal'] : ['cat', 'val'];
    return element(
      'ser',
      setting('idx', at),
      setting('order', at),
      element('tx', titleReference(column)),
      this.#marks(series),
      this.#labels(series, column),
      element(x, reference(this.#x)),
      element(y, reference(column)),
      (this.#xy || this.chart.type === 'line') && setting('smooth', false),
    );
  }

  #marks({ color, values, breaks }: ChartSeries): string {
    const { type, stacked, sliceColors } = this.chart;
    if (type === 'bar') return element('spPr', fill(color)) + setting('invertIfNegative', false);
    if (type === 'area')
      return element('spPr', fill(color, stacked ? 0.85 : 0.35), stroke(stacked ? null : color, 1.5));
    if (type === 'pie') {
      const slice = (own: string, at: number) =>
        element('dPt', setting('idx', at), setting('bubble3D', false), element('spPr', fill(own), stroke('#ffffff')));
      return sliceColors.map(slice).join('');
    }
    // A point between two gaps has no line to show it.
    const dotted = type === 'scatter' || values.length <= MOST_MARKED || breaks.size > 0;
    const dot = setting('symbol', 'circle') + setting('size', 5) + element('spPr', fill(color), stroke(color));
    const line = element('spPr', stroke(type === 'line' ? color : null, 1.75));
    return line + element('marker', dotted ? dot : setting('symbol', 'none'));
  }

  #labels({ color }: ChartSeries, { code }: FigureColumn): string {
    const { type, stacked, horizontal, valueLabels, series, x } = this.chart;
    const marks = x.values.length * (stacked ? 1 : series.length);
    const room = !stacked && marks <= MOST_MARKED * (horizontal ? 2 : type === 'pie' ? 0.5 : 0.75);
    if (valueLabels === 'auto' ? !room : !valueLabels) return '';
    const inside = stacked && type === 'bar';
    const position = inside ? 'ctr' : type === 'bar' || type === 'pie' ? 'outEnd' : 't';
    return element(
      'dLbls',
      numberFormat(code),
      element('spPr', fill(null), stroke(null)),
      lettering(
        { size: this.#size, color: inside && isDark(color) ? '#ffffff' : this.style.text.color, unbroken: true },
        this.style,
      ),
      type !== 'area' && setting('dLblPos', position),
      ...['LegendKey', 'Val', 'CatName', 'SerName', 'Percent', 'BubbleSize'].map((part) =>
        setting(
          `show${part}`,
          part === 'Val' || (part === 'CatName' && type === 'pie' && this.chart.legend === 'none'),
        ),
      ),
    );
  }

  #xAxis(): string {
    const { horizontal, x } = this.chart;
    const common = this.#axis(X_AXIS, horizontal ? 'l' : 'b', x.title, this.#x.code);
    if (this.#xy) return element('valAx', common, setting('crossBetween', 'midCat'));
    if (!this.#dated) return element('catAx', common, setting('auto', false));
    const days = (this.#x.cells.at(-1) as number) - (this.#x.cells[0] as number);
    const step = days / Math.max(2, this.chart.width / (this.#size * 9));
    const [unit, length] = step > 200 ? ['years', 365] : step > 20 ? ['months', 30.5] : ['days', 1];
    const ticks = setting('majorUnit', Math.max(1, Math.ceil(step / length))) + setting('majorTimeUnit', unit);
    return element('dateAx', common, setting('auto', false), setting('baseTimeUnit', 'days'), ticks);
  }

  #yAxis(): string {
    const { horizontal, y, type } = this.chart;
    const codes = new Set(this.#ys.map(({ code }) => code));
    const code = codes.size === 1 ? ([...codes][0] as string) : 'General';
    // Ticks are round, so those of large figures need no places.
    const large = this.#ys.some(({ cells }) => cells.some((cell) => Math.abs(Number(cell)) >= 100));
    return element(
      'valAx',
      this.#axis(Y_AXIS, horizontal ? 'b' : 'l', y.title, large ? code.replace(/(?<=0)\.0+/g, '') : code),
      setting('crossBetween', this.#xy || type === 'area' ? 'midCat' : 'between'),
    );
  }

  #axis(id: number, side: string, name: string | undefined, code: string): string {
    const { horizontal, gridColor, type } = this.chart;
    const { mutedColor, color } = this.style.text;
    const isY = id === Y_AXIS;
    // Horizontal bars are read from the top, which takes their axis backwards and the other at its far end.
    const orientation = setting('orientation', horizontal && !isY ? 'maxMin' : 'minMax');
    const grid = gridColor && (isY || type === 'scatter');
    return [
      setting('axId', id),
      element('scaling', orientation, isY ? this.#zero() : this.#span()),
      setting('delete', false),
      setting('axPos', side),
      grid ? element('majorGridlines', element('spPr', stroke(gridColor))) : '',
      title(name, { size: this.#size, color: mutedColor }, this.style),
      numberFormat(code === '@' ? 'General' : code),
      setting('majorTickMark', 'none'),
      setting('minorTickMark', 'none'),
      setting('tickLblPos', horizontal && isY ? 'nextTo' : 'low'),
      element('spPr', stroke(isY ? null : mutedColor)),
      this.#lettering(isY ? mutedColor : color),
      setting('crossAx', isY ? X_AXIS : Y_AXIS),
      setting('crosses', horizontal && isY ? 'max' : 'autoZero'),
    ].join('');
  }

  /** Left to itself, a spreadsheet starts the axis of similar figures above zero, which makes bars lie. */
  #zero(): string {
    const { type, series } = this.chart;
    const positive = series.every(({ values }) => values.every((value) => value === null || value >= 0));
    return (type === 'bar' || type === 'area') && positive ? setting('min', 0) : '';
  }

  /** And it may start an axis of times in 1900. */
  #span(): string {
    if (!this.#xy || this.chart.x.axis !== 'time' || typeof this.#x.cells[0] !== 'number') return '';
    const cells = this.#x.cells as readonly number[];
    const [least, most] = [cells.reduce((a, b) => Math.min(a, b)), cells.reduce((a, b) => Math.max(a, b))];
    return least < most ? setting('max', most) + setting('min', least) : '';
  }

  #lettering(color: string): string {
    return lettering({ size: this.#size, color }, this.style);
  }
}

function isDark(color: string): boolean {
  const [red = 0, green = 0, blue = 0] = [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
  return 0.299 * red + 0.587 * green + 0.114 * blue < 140;
}
