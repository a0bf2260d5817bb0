import { checkShape, optionShapes, type Shape, shape } from '../../format.js';
import type { PdfHelpers } from './helper-types.js';

const { text, number, positive, nonNegative, color, boolean, object, oneOf } = shape;
const draw = shape.function;
const { pageKeys, textKeys } = optionShapes;
const { align } = textKeys;
const content = shape.either(text, shape.bytes);
const rect = { x: number, y: number, width: positive, height: positive };
const frame = { fill: color, border: shape.either(color, oneOf(false)), borderWidth: positive, radius: nonNegative };
const point = shape.test(
  'a point such as [40, 100]',
  (value) => Array.isArray(value) && value.length === 2 && value.every(number.accepts),
);

type Verb = Exclude<keyof PdfHelpers, 'doc' | 'cursor' | 'bounds'>;

/** Each helper's arguments: how many are required, then their shapes. A NaN would otherwise corrupt the page in silence. */
const ARGUMENTS: Record<Verb, [required: number, ...Shape[]]> = {
  moveTo: [1, number],
  moveDown: [1, number],
  pad: [2, nonNegative, draw],
  padTop: [2, nonNegative, draw],
  padBottom: [2, nonNegative, draw],
  box: [1, draw, object({ ...frame, padding: nonNegative, width: positive, align })],
  columns: [
    1,
    shape.list(draw),
    object({
      widths: shape.list(shape.either(positive, oneOf('*'))),
      gap: nonNegative,
      align: oneOf('top', 'middle', 'bottom'),
    }),
  ],
  keepTogether: [1, draw],
  pinToFoot: [1, draw],
  pageHeader: [1, draw],
  pageFooter: [1, draw],
  newPage: [0, object(pageKeys)],
  contents: [0, object({ title: text, depth: shape.whole(1) })],
  bookmark: [1, text, object({ level: shape.whole(1) })],
  textAt: [2, text, object({ ...textKeys, x: number, y: number, width: positive }, ['x', 'y'])],
  textBox: [2, text, object({ ...textKeys, ...frame, ...rect, padding: nonNegative }, Object.keys(rect))],
  imageBox: [2, shape.anything, object({ ...rect, alt: text, align }, Object.keys(rect))],
  line: [2, point, point, object({ width: positive, color })],
  border: [0, object({ ...rect, ...frame })],
  formField: [1, text, object({ value: text, width: positive, height: positive, style: oneOf('line', 'box') })],
  tickBox: [1, text, boolean],
  qrCode: [1, text, object({ size: positive, align, correction: oneOf('L', 'M', 'Q', 'H'), alt: text })],
  barcode: [1, text, object({ type: text, width: positive, height: positive, align, showText: boolean })],
  attach: [
    2,
    content,
    object(
      {
        name: text,
        mediaType: text,
        description: text,
        relationship: oneOf('Source', 'Data', 'Alternative', 'Supplement'),
      },
      ['name'],
    ),
  ],
  facturX: [1, content],
};

/** Makes each helper check its arguments first. */
export function withCheckedArguments(helpers: PdfHelpers): PdfHelpers {
  for (const [verb, [required, ...shapes]] of Object.entries(ARGUMENTS)) {
    const run = helpers[verb as Verb] as (...args: unknown[]) => unknown;
    Object.assign(helpers, {
      [verb](...args: unknown[]) {
        const given = (at: number) => args[at] ?? (at < required ? null : undefined);
        return run(...shapes.map((expected, at) => checkShape(expected, given(at), `argument ${at + 1} of f.${verb}`)));
      },
    });
  }
  return helpers;
}
