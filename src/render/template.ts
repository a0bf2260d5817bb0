import { choices } from '../choices.js';
import { TallypressError } from '../errors.js';
import { assertShape, isPlainObject, type Shape, settled, shape } from '../shape.js';
import { allFormats, type Format, type Formats, type SettingsOf } from './format.js';
import { pageGeometry } from './page-style.js';
import { BASELINE, type Labels, type Style, styleKeys, textKeys } from './template-style.js';

type Section<T> = T extends object ? Partial<T> : T;

/** Any part of a style, with a section for each format. A call takes these keys too, and beats its template. */
export type TemplateSettings = { [Key in Exclude<keyof Style, 'labels'>]?: Section<Style[Key]> } & {
  labels?: { [Key in keyof Labels]?: Section<Labels[Key]> };
} & { [Name in keyof Formats]?: Partial<SettingsOf<Formats[Name]>> };

/**
 * Settings for how documents look, laid over those of another template.
 *
 * @example
 * const wide: Template = { page: { layout: 'landscape' }, table: { fontSize: 8 } };
 */
export type Template = TemplateSettings & {
  /** The template that this one changes. By default `'default'`; `false` starts from the bare defaults. */
  base?: TemplateRef;
};

/** A name, an inline template (which `defineTemplate` also returns), or `false` for the bare defaults. */
export type TemplateRef = string | Template | false;

const registry = new Map<string, Template>();

/** Every template's name, those of plugins included. */
export const templateNames = (): string[] => [...registry.keys()];

export const templateRefShape: Shape = shape.either(
  shape.test("a template's name", shape.text.accepts),
  shape.test('an inline template', isPlainObject),
  shape.oneOf(false),
);

/** The format "text" shares its section with the style of running text. */
const sectionOf = ({ name, settings }: Format) =>
  shape.object({ ...(name === 'text' && textKeys), ...settings?.shapes });

/** The shape of each section, those of the formats defined so far included. */
export function settingsKeys(): Record<string, Shape> {
  const sections = allFormats().map((format) => [format.name, sectionOf(format)] as const);
  return {
    ...Object.fromEntries(sections),
    ...styleKeys,
    ...Object.fromEntries(sections.filter(([name]) => name === 'text')),
  };
}

function assertTemplate(template: unknown, subject: string): void {
  assertShape(
    shape.object({ base: templateRefShape, ...settingsKeys() }),
    template ?? null,
    subject,
    'INVALID_TEMPLATE',
  );
}

/**
 * Names a set of styles. The last definition of a name wins, so defining `'default'` restyles every report.
 *
 * @example
 * defineTemplate('payroll', { page: { layout: 'landscape' }, table: { fontSize: 9 } });
 */
export function defineTemplate(name: string, template: Template): Template {
  assertShape(shape.text, name ?? null, 'template name', 'INVALID_TEMPLATE');
  assertTemplate(template, `template "${name}"`);
  const { base = 'default' } = template;
  // A template based on its own name changes the earlier one of that name.
  const earlier = base === name ? (name === 'default' ? (registry.get(name) ?? false) : named(name)) : base;
  const stored = Object.freeze({ ...merge({}, template), base: earlier });
  layersOf(stored);
  registry.set(name, stored);
  return stored;
}

function named(name: string): Template {
  const template = registry.get(name);
  if (template) return template;
  throw new TallypressError(
    'UNKNOWN_TEMPLATE',
    `There is no template "${name}". ${choices(name, registry.keys(), 'templates')}`,
  );
}

/** A template after its bases, the deepest first. */
function layersOf(ref: TemplateRef): Template[] {
  const layers: Template[] = [];
  for (let next = ref; next !== false; ) {
    const template: Template = typeof next === 'string' ? named(next) : next;
    if (typeof next !== 'string') assertTemplate(template, 'template');
    if (layers.includes(template)) {
      const message = `The template "${next}" is, through its bases, based on itself. Give one of them \`base: false\`.`;
      throw new TallypressError('INVALID_TEMPLATE', message);
    }
    layers.unshift(template);
    next = template.base ?? 'default';
  }
  return layers;
}

/** The layers that make up one render's style. Later ones win, key by key. */
export interface StyleLayers {
  /** The default template. */
  readonly house: readonly TemplateSettings[];
  /** What controllers ask for: better than the defaults, and weaker than anything that the caller chose. */
  readonly suggested: readonly TemplateSettings[];
  readonly chosen: readonly TemplateSettings[];
}

/** Stacks a call's choices, on those of the document that it is drawn into if there is one. */
export function stackLayers(
  outer: StyleLayers | undefined,
  ref: TemplateRef | undefined,
  call: TemplateSettings,
): StyleLayers {
  const layers = ref === undefined && outer ? [] : layersOf(ref ?? 'default');
  const houseDepth = layers.indexOf(named('default')) + 1;
  const inherited = ref === undefined ? outer : undefined;
  return {
    house: inherited?.house ?? layers.slice(0, houseDepth),
    suggested: outer?.suggested ?? [],
    chosen: [...(inherited?.chosen ?? []), ...layers.slice(houseDepth), call],
  };
}

export function withSuggested(layers: StyleLayers, suggested: readonly TemplateSettings[]): StyleLayers {
  for (const each of suggested) assertTemplate(each, "controller's template");
  return { ...layers, suggested: [...layers.suggested, ...suggested] };
}

export function resolveStyle(
  { house, suggested, chosen }: StyleLayers,
  format: Format,
): { style: Style; settings: object } {
  let merged = merge(merge({}, BASELINE), { [format.name]: format.settings?.defaults ?? {} });
  for (const { base: _, ...layer } of [...house, ...suggested, ...chosen] as Template[]) {
    // One number for all margins is spelt out, so that a later layer can change one side.
    const { margins } = layer.page ?? {};
    const sides = typeof margins === 'number' && {
      page: { margins: pageGeometry({ ...BASELINE.page, margins }).margins },
    };
    merged = merge(merge(merged, layer), sides || {});
  }
  merged = settled(shape.object({ ...styleKeys, [format.name]: sectionOf(format) }), merged);
  return { style: merged as unknown as Style, settings: merged[format.name] as object };
}

function merge(target: Record<string, unknown>, source: object): Record<string, unknown> {
  for (const [key, value] of Object.entries(source)) {
    if (value === undefined || key === '__proto__') continue;
    const present = Object.hasOwn(target, key) ? target[key] : undefined;
    if (key !== 'base' && isPlainObject(value)) target[key] = merge(isPlainObject(present) ? present : {}, value);
    // Style rules add up, as they do in a style sheet. Any other list is replaced.
    else if (key === 'styles' && Array.isArray(present)) target[key] = present.concat(value);
    else target[key] = Array.isArray(value) ? [...value] : value;
  }
  return target;
}
