import { graphemes } from './segments.js';
import type { Line, Run, Typesetter } from './typesetter.js';

/** Keeps the first `most` lines. If there were more, the last is shortened until `mark` fits after it. */
export function cutLines(typesetter: Typesetter, lines: Line[], most: number, room: number, mark: Run): Line[] {
  const last = lines[most - 1];
  if (!last || lines.length <= most) return lines;
  const pieces = last.rtl ? last.pieces.toReversed() : last.pieces;
  const characters = pieces.flatMap(({ text, ink }) => graphemes(text).map((each): Run => ({ text: each, ink })));
  for (; ; characters.pop()) {
    const runs: Run[] = [];
    for (const { text, ink } of [...characters, mark])
      runs.push(runs.at(-1)?.ink === ink ? { text: runs.pop()?.text + text, ink } : { text, ink });
    const [line = last] = typesetter.lines(runs, Number.POSITIVE_INFINITY);
    if (line.width <= room || characters.length === 0) return [...lines.slice(0, most - 1), line];
  }
}
