import type { Look, RuleWeight } from '../../../format.js';
import type { Operators } from '../page/operators.js';
import type { Place } from './columns.js';

export interface Stroke {
  readonly width: number;
  readonly color: string;
}

/** The fill and rules that a kind of row has, unless its cells say otherwise. */
export interface Backdrop {
  readonly fill?: string | null | undefined;
  readonly above?: Stroke | undefined;
  readonly below?: Stroke | undefined;
  /** Cells with fewer lines stand at the foot of the row. */
  readonly low?: boolean;
}

/** A run of the row's width: the whole of it, or one cell with a look of its own. */
export interface Patch {
  readonly place: Place;
  readonly look: Look | undefined;
}

const WIDTHS = { thin: 0.5, thick: 1.3, double: 0.4, dotted: 0.7 };
const DOUBLE_GAP = 1.5;

/** Neighbours that agree in `key` are drawn as one, so that no seam shows between them. */
function runs<Key>(
  patches: readonly Patch[],
  key: (look: Look | undefined) => Key,
): { key: Key; left: number; right: number }[] {
  const found: { key: Key; left: number; right: number }[] = [];
  for (const { place, look } of patches) {
    const last = found.at(-1);
    if (last && last.key === key(look)) last.right = place.x + place.width;
    else found.push({ key: key(look), left: place.x, right: place.x + place.width });
  }
  return found;
}

export function paintFills(
  operators: Operators,
  patches: readonly Patch[],
  { fill }: Backdrop,
  top: number,
  height: number,
): void {
  for (const { key, left, right } of runs(patches, (look) => look?.fill ?? fill))
    if (key) operators.fillRect(left, top, right - left, height, key);
}

/** Draws the rules just inside a row's edge at `y`. `color` is that of the rules which styles ask for. */
export function paintRules(
  operators: Operators,
  patches: readonly Patch[],
  backdrop: Backdrop,
  side: 'above' | 'below',
  y: number,
  color: string,
): void {
  const inwards = side === 'above' ? 1 : -1;
  const weightOf = (look: Look | undefined): RuleWeight | undefined =>
    side === 'above' ? look?.ruleBefore : look?.ruleAfter;
  for (const { key: weight, left, right } of runs(patches, weightOf)) {
    const stroke =
      weight === undefined ? backdrop[side] : weight === 'none' ? undefined : { width: WIDTHS[weight], color };
    if (!stroke) continue;
    for (const offset of weight === 'double' ? [0, DOUBLE_GAP] : [0]) {
      const at = y + inwards * (stroke.width / 2 + offset);
      operators.line(left, at, right, at, stroke.width, stroke.color, weight === 'dotted');
    }
  }
}
