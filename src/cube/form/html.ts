import { escapeMarkup } from '../../escape.js';
import { fillLabel } from '../../labels.js';
import { asText } from '../../values/convert.js';
import type { Dimension, Filter, Measure, Model } from '../definition/model.js';
import { widthText } from '../query/values.js';
import type { Parameter } from './parameters.js';
import { NONE, textToken } from './tokens.js';

type Choice = readonly [value: string, text: string];

function open(tag: string, attributes: Record<string, string | boolean | undefined> = {}): string {
  const written = Object.entries(attributes).map(([name, value]) =>
    typeof value === 'string' ? ` ${name}="${escapeMarkup(value)}"` : value ? ` ${name}` : '',
  );
  return `<${tag}${written.join('')}>`;
}

// A label wraps its control, so a page can hold several forms with no ids to collide.
const labelled = (text: string, control: string) => `<label><span>${escapeMarkup(text)}</span> ${control}</label>`;

const checkbox = (name: string, [value, text]: Choice, checked: boolean) =>
  `<label>${open('input', { type: 'checkbox', name, value, checked })} <span>${escapeMarkup(text)}</span></label>`;

const fieldset = (legend: string, controls: readonly string[]) =>
  controls.length === 0
    ? ''
    : `<fieldset><legend>${escapeMarkup(legend)}</legend>\n${controls.join('\n')}\n</fieldset>`;

/** A form with no script and no style. Sent as it is, it gives back `parameters`. */
export function formHtml(parameters: readonly Parameter[], model: Model, action: string | undefined): string {
  const { labels } = model;
  const [dimensions, measures] = [[...model.dimensions.values()], [...model.measures.values()]];
  let left = parameters;
  function take(name: string): string[] {
    const taken = left.filter(([key]) => key === name).map(([, value]) => value);
    left = left.filter(([key]) => key !== name);
    return taken;
  }
  const has = (...starts: string[]) =>
    parameters.some(([name]) => starts.some((start) => `${name}.`.startsWith(`${start}.`)));
  const input = (label: string, name: string, value = take(name)[0], placeholder?: string) =>
    labelled(label, open('input', { type: 'text', name, value, placeholder }));
  /** A field for each value that is given, and with `spare` one for the next. */
  const inputs = (label: string, name: string, spare: boolean, values = take(name)) =>
    [...values, ...(spare ? [''] : [])].map((value) => input(label, name, value));
  const select = (label: string, name: string, choices: readonly Choice[], chosen = '') => {
    const options = [['', ''], ...choices].map(
      ([value, text = '']) => `${open('option', { value, selected: value === chosen })}${escapeMarkup(text)}</option>`,
    );
    return labelled(label, `${open('select', { name })}${options.join('')}</select>`);
  };
  const selects = (first: string, name: string, choices: readonly Choice[]) =>
    choices.length === 0
      ? []
      : [...take(name), ''].map((value, at) => select(at ? labels.thenBy : first, name, choices, value));
  const folded = (title: string, controls: readonly string[], isOpen: boolean) =>
    [
      `${open('details', { open: isOpen })}<summary>${escapeMarkup(title)}</summary>`,
      open('fieldset', { 'aria-label': title }),
      ...controls,
      '</fieldset></details>',
    ].join('\n');

  function categoryControls({ name, values, id }: Dimension): string[] {
    const key = `where.${name}`;
    const [chosen, offered] = [take(key), new Map(values.map((value) => [textToken(value), asText(value)]))];
    return [
      ...[...offered].map((choice) => checkbox(key, choice, chosen.includes(choice[0]))),
      ...inputs(
        labels.is,
        key,
        offered.size === 0,
        chosen.filter((token) => !offered.has(token)),
      ),
      ...inputs(labels.isNot, `${key}.not`, offered.size === 0),
      ...(id ? inputs(labels.identifier, `${key}.id`, false) : []),
    ];
  }

  function rangeControls({ name, type, binning }: Dimension): string[] {
    const [key, isTime] = [`where.${name}`, type === 'time'];
    const example = isTime ? 'YYYY-MM-DD' : undefined;
    return [
      input(isTime ? labels.since : labels.min, `${key}.min`, undefined, example),
      input(isTime ? labels.before : labels.max, `${key}.max`, undefined, example),
      ...inputs(labels.is, key, false),
      ...inputs(labels.isNot, `${key}.not`, false),
      input(labels.binWidth, `bins.${name}.width`, undefined, widthText(binning.binWidth) || undefined),
      input(labels.binCount, `bins.${name}.count`),
      ...inputs(
        labels.bin,
        `bins.${name}`,
        left.some(([each]) => each === `bins.${name}`),
      ),
    ];
  }

  function filterControl([name, { title, parameter }]: [string, Filter]): string {
    const key = `filters.${name}`;
    if (parameter) return input(title, key);
    const [value] = take(key);
    const off = value !== undefined && !/^\s*(true|yes|on|1)\s*$/i.test(value);
    // Only a parameter can turn off a metric's filter, and an empty box sends none.
    return (
      (off ? open('input', { type: 'hidden', name: key, value: NONE }) : '') +
      checkbox(key, ['true', title], value !== undefined && !off)
    );
  }

  function havingControls({ name, title }: Measure): string {
    const words = { min: 'min', max: 'max', gte: 'min', lt: 'max', gt: 'gt', lte: 'lte', eq: 'eq', ne: 'ne' } as const;
    const shown = Object.entries(words).filter(([key], at) => at < 2 || has(`having.${name}.${key}`));
    return fieldset(
      title,
      shown.map(([key, word]) => input(labels[word], `having.${name}.${key}`)),
    );
  }

  const shown = take('measures');
  const orders = [...dimensions, ...measures].flatMap(({ name, title }): Choice[] => [
    [`asc.${name}`, fillLabel(labels.ascending, { name: title })],
    [`desc.${name}`, fillLabel(labels.descending, { name: title })],
  ]);
  const metrics = [...model.metrics.keys()].map((name): Choice => [name, name]);
  const sections = [
    metrics.length > 0 ? select(labels.metric, 'metric', metrics, take('metric')[0]) : '',
    fieldset(
      labels.groupBy,
      selects(
        labels.groupBy,
        'by',
        dimensions.map(({ name, title }) => [name, title]),
      ),
    ),
    // The chosen ones come first, since their order is that of the columns.
    fieldset(
      labels.measures,
      [...new Set([...shown, ...model.measures.keys()])].map((name) =>
        checkbox('measures', [name, model.measures.get(name)?.title ?? name], shown.includes(name)),
      ),
    ),
    fieldset(labels.filters, [...model.filters].map(filterControl)),
    ...dimensions.map((each) =>
      folded(
        each.title,
        each.type === 'category' ? categoryControls(each) : rangeControls(each),
        has(`where.${each.name}`, `bins.${each.name}`),
      ),
    ),
    folded(labels.having, measures.map(havingControls), has('having')),
    folded(
      labels.rows,
      [...selects(labels.sortBy, 'sortBy', orders), input(labels.limit, 'limit')],
      has('sortBy', 'limit'),
    ),
  ];
  return [
    open('form', { class: 'tallypress-cube', method: 'get', action }),
    ...sections.filter((section) => section !== ''),
    ...left.map(([name, value]) => open('input', { type: 'hidden', name, value })),
    `<button type="submit">${escapeMarkup(labels.submit)}</button>`,
    '</form>',
  ].join('\n');
}
