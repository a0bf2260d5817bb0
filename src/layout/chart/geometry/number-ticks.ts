import { displayFor } from '../../../values/display.js';
import { numberFormat } from '../../../values/intl.js';
import type { Regional } from '../../../values/regional.js';
import type { ChartValues } from '../laid-chart.js';
import { d3Array } from './d3.js';

export type Span = readonly [low: number, high: number];

export interface Tick {
  readonly position: number;
  readonly text: string;
  /** A second line, such as the year where it changes. */
  readonly note?: string | undefined;
}

export interface Ticks {
  readonly span: Span;
  readonly ticks: readonly Tick[];
}

const HOUR = 3600;
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, HOUR];

/** Gives some width to the span of values that are all equal, or too close for floating point to part. */
function opened([low, high]: Span, unit: number): Span {
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low > size * 1e-12 && size > 1e-290) return [low, high];
  if (size <= 1e-290) return [0, unit];
  const margin = Math.max(size * 1e-6, Math.min(unit, size / 2));
  return [low - margin, high + margin];
}

function stepFor([low, high]: Span, count: number, { type, format }: ChartValues): number {
  const { tickStep } = d3Array();
  if (format?.style === 'duration') {
    const clock = CLOCK_STEPS.find((step) => step * 1.3 >= (high - low) / count);
    return clock ?? Math.max(1, tickStep(low / HOUR, high / HOUR, count)) * HOUR;
  }
  return Math.max(type === 'integer' ? 1 : 0, tickStep(low, high, count));
}

/**
 * About `count` steps between round numbers. The axis of the figures starts and ends on a tick, and abbreviates
 * thousands. That of x does neither, since it often holds years.
 */
export function numberTicks(
  data: Span,
  count: number,
  values: ChartValues,
  regional: Regional,
  axis: 'x' | 'y',
): Ticks {
  const [low, high] = opened(data, values.format?.style === 'duration' ? HOUR : 1);
  const step = stepFor([low, high], count, values);
  const first = axis === 'y' ? Math.floor(low / step + 1e-9) : Math.ceil(low / step - 1e-9);
  const last = axis === 'y' ? Math.ceil(high / step - 1e-9) : Math.floor(high / step + 1e-9);
  const positions = Array.from({ length: last - first + 1 }, (_, at) => Number(((first + at) * step).toPrecision(15)));
  const span = [Math.min(low, positions[0] ?? low), Math.max(high, positions.at(-1) ?? high)] as const;
  const write = tickWriter(values, Math.max(-span[0], span[1]), step, regional, axis === 'y');
  return { span, ticks: positions.map((position) => ({ position, text: write(position) })) };
}

/** Ticks have the figures' format, with as many digits as tell them apart. */
function tickWriter(values: ChartValues, largest: number, step: number, regional: Regional, abbreviate: boolean) {
  const { format, display } = values;
  if (!format || format.style === 'duration') return display;
  const { style, currency, locale = regional.locale } = format;
  const scale = Math.max(0, -Math.floor(Math.log10(step) + 1e-9) - (style === 'percent' ? 2 : 0));
  const extreme = largest >= 1e15 || scale > 12;
  const round = abbreviate && style !== 'percent' && largest >= 1e4 && step >= Math.max(1000, largest / 100);
  if (!extreme && !(round && !format.negative)) return displayFor({ type: 'float' }, { ...format, scale }, regional);
  const intl = numberFormat(locale, {
    ...(style === 'currency' ? { style, currency } : style === 'percent' && { style }),
    notation: extreme ? 'scientific' : 'compact',
    useGrouping: true,
    maximumSignificantDigits: 15,
  });
  return (value: number) => intl.format(value).replace(/E0\b/, '');
}
