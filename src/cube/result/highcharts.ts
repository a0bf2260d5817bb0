import { escapeMarkup } from '../../escape.js';
import type { Answer } from '../finish/answer.js';
import type { Line } from '../finish/lines.js';
import type { Member } from '../finish/members.js';
import { whereParameters } from '../form/parameters.js';
import type { Bin } from '../plan/bins.js';
import type { Restriction } from '../query/types.js';
import { type Plotted, seriesOf } from './series.js';

export interface HighchartsRequest<Dimension extends string, Measure extends string>
  extends Plotted<Dimension, Measure> {
  /** A Highcharts series type. By default `line` over time, and otherwise `column`. */
  readonly type?: string;
  readonly title?: string;
  /** With three dimensions, there is a stack for each value of the last that is not x. */
  readonly stacked?: boolean;
}

export interface HighchartsOptions {
  chart: { type: string };
  title: { text: string };
  xAxis: { categories: string[]; title: { text: string } };
  yAxis: { title: { text: string } };
  legend: { enabled: boolean };
  plotOptions: { series: { stacking?: 'normal' } };
  series: {
    name: string;
    stack?: string;
    /** `custom.where` is a query string that selects the point's facts, to drill down with. */
    data: { name: string; y: number | null; custom?: { where: string } }[];
  }[];
}

/** Highcharts reads every text as HTML, so each is escaped. */
export function highchartsOf(answer: Answer, request: HighchartsRequest<string, string>): HighchartsOptions {
  const { axis, xs, series, ys } = seriesOf(answer, request, request.type === 'pie');
  const { dimension } = axis.axis;
  const { stacked = false, title = '', type = dimension.type === 'time' && !stacked ? 'line' : 'column' } = request;
  const whereOf = ({ members }: Line) => {
    const where = answer.axes.flatMap(({ axis }, at) =>
      whereParameters(axis.dimension, restrictionOf(members[at] as Member, axis)),
    );
    return String(new URLSearchParams(where));
  };
  return {
    chart: { type },
    title: { text: escapeMarkup(title) },
    xAxis: { categories: xs.map(({ label }) => escapeMarkup(label)), title: { text: escapeMarkup(dimension.title) } },
    yAxis: { title: { text: escapeMarkup(ys.map(({ measure }) => measure.title).join(', ')) } },
    legend: { enabled: answer.axes.length > 1 || series.length > 1 },
    plotOptions: { series: stacked ? { stacking: 'normal' } : {} },
    series: series.map(({ name, members, at, lines }) => ({
      name: escapeMarkup(name),
      ...(stacked && members.length > 1 && { stack: escapeMarkup((members.at(-1) as Member).label) }),
      data: xs.map((member) => {
        const line = lines.get(member);
        const y = Number(line?.figures[at] ?? Number.NaN);
        return {
          name: escapeMarkup(member.label),
          y: Number.isFinite(y) ? y : null,
          ...(line && { custom: { where: whereOf(line) } }),
        };
      }),
    })),
  };
}

function restrictionOf({ key, id }: Member, { bins, idType }: Answer['axes'][number]['axis']): Restriction {
  if (!bins || key === null) return idType ? { is: key as string, id } : (key as string);
  const { min, max } = key as Bin;
  return { min: (min as string | null) ?? undefined, max: (max as string | null) ?? undefined };
}
