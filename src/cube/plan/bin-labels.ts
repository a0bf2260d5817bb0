import { fillLabel } from '../../labels.js';
import type { ValueType } from '../../values/column.js';
import type { Decimal } from '../../values/decimal.js';
import { durationText } from '../../values/time.js';
import type { FieldType, Interval } from '../engine.js';
import { isTime, timeText } from '../field-types.js';
import type { CubeLabels } from '../labels.js';
import { DAY, MINUTE, type Span } from '../query/values.js';
import type { Clock } from './clock.js';

/** How the bins of one dimension are written. */
interface Lettering {
  label(bin: Interval): string;
  readonly labelType: ValueType;
  /** An edge as a value of `edgeType`. */
  edge(position: Decimal): string | number;
  readonly edgeType: ValueType;
}

export function letteringOf(
  edges: readonly Decimal[],
  type: FieldType,
  span: Span | undefined,
  clock: Clock,
  labels: CubeLabels,
): Lettering {
  const { write, ...ofEdges } = isTime(type.type) ? timeWriter(edges, type, clock) : numberWriter(edges, type);
  const between = ({ min, max }: Interval) =>
    fillLabel(min && max ? labels.binBetween : min ? labels.binFrom : labels.binBelow, {
      min: min ? write(min) : '',
      max: max ? write(max) : '',
    });
  if (!span) return { ...ofEdges, label: between, labelType: { type: 'text' } };
  // A calendar bin goes by its start. Each of these spellings sorts as time does.
  const { months, milliseconds } = span;
  const named = milliseconds === 0 && [1, 3, 12].includes(months);
  const days = milliseconds % DAY === 0;
  const label = ({ min }: Interval) => {
    if (!days) return write(min as Decimal);
    const day = isoOf(clock.wallAt(Number(min?.toString()))).slice(0, -13);
    if (!named) return day;
    if (months === 3) return `${day.slice(0, -6)}-Q${Math.ceil(Number(day.slice(-5, -3)) / 3)}`;
    return day.slice(0, months === 1 ? -3 : -6);
  };
  return { ...ofEdges, label, labelType: { type: days && !named ? 'date' : 'text' } };
}

const isoOf = (epoch: number) => new Date(epoch).toISOString().slice(0, -1);

function numberWriter(edges: readonly Decimal[], { type }: FieldType) {
  const places = (edge: Decimal) => /\.(\d*[1-9])/.exec(edge.toString())?.[1]?.length ?? 0;
  const scale = edges.reduce((most, edge) => Math.max(most, places(edge)), 0);
  const digits = (edge: Decimal) => edge.round(scale).toString();
  const number = (edge: Decimal) => Number(edge.toString());
  if (type === 'duration') {
    return { write: (edge: Decimal) => durationText(number(edge)), edge: number, edgeType: { type } };
  }
  if (edges.some((edge) => edge.toExactNumber() === undefined)) {
    return { write: digits, edge: digits, edgeType: { type: 'bigdecimal', scale } as ValueType };
  }
  const edgeType: ValueType = scale === 0 ? { type: 'integer' } : { type: 'decimal', scale };
  return { write: digits, edge: number, edgeType };
}

function timeWriter(edges: readonly Decimal[], type: FieldType, clock: Clock) {
  const wallOf = (edge: Decimal) => clock.wallAt(Number(edge.toString()));
  const walls = edges.map(wallOf);
  const every = (unit: number) => walls.every((wall) => wall % unit === 0);
  const cut = every(DAY) ? -13 : every(MINUTE) ? -7 : every(1000) ? -4 : undefined;
  const [seen, repeated] = [new Set<number>(), new Set<number>()];
  for (const wall of walls) (seen.has(wall) ? repeated : seen).add(wall);
  const edgeType: FieldType = type.type === 'date' && every(DAY) ? { type: 'date' } : { type: 'datetime' };
  return {
    edgeType,
    edge: (edge: Decimal) => timeText(edge.round(3).units, { ...edgeType, instant: type.instant }),
    write(edge: Decimal) {
      const wall = wallOf(edge);
      const text = isoOf(wall).slice(0, cut).replace('T', ' ');
      if (!repeated.has(wall)) return text;
      const offset = wall - Number(edge.toString());
      return `${text} ${offset < 0 ? '-' : '+'}${isoOf(Math.abs(offset)).slice(11, 16)}`;
    },
  };
}
