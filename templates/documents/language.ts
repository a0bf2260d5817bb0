import { fillLabel } from '../../src/labels.js';
import type { TemplateSettings } from '../../src/render/template.js';
import type { Style } from '../../src/render/template-style.js';
import { assertShape, shape } from '../../src/shape.js';

export const languageOption = { type: 'text', choices: ['en', 'de', 'fr', 'es'], default: 'en' } as const;

export type Language = (typeof languageOption.choices)[number];

/** Each label in English, German, French and Spanish. */
export type Translations<Key extends string> = Record<Key, readonly [en: string, de: string, fr: string, es: string]>;

const LOCALES = { de: 'de-DE', fr: 'fr-FR', es: 'es-ES' };

const SHARED = {
  total: ['Total', 'Gesamt', 'Total', 'Total'],
  groupTotal: ['{group} total', 'Summe {group}', 'Total {group}', 'Total {group}'],
  pageOf: ['Page {page} of {pages}', 'Seite {page} von {pages}', 'Page {page} sur {pages}', 'Página {page} de {pages}'],
  continued: ['(continued)', '(Fortsetzung)', '(suite)', '(continuación)'],
  carriedForward: ['Carried forward', 'Übertrag', 'À reporter', 'Suma y sigue'],
  broughtForward: ['Brought forward', 'Übertrag', 'Report', 'Suma anterior'],
  pageSubtotal: ['Page subtotal', 'Seitensumme', 'Total de la page', 'Subtotal de la página'],
} satisfies Translations<string>;

function translate<Key extends string>(labels: Translations<Key>, language: Language): Record<Key, string> {
  const at = languageOption.choices.indexOf(language);
  return Object.fromEntries(
    Object.entries<readonly string[]>(labels).map(([key, words]) => [key, words[at]]),
  ) as Record<Key, string>;
}

/** The locale and the library's own words for a language. English leaves both to the default template. */
export function languageSettings(language: Language): TemplateSettings {
  return language === 'en' ? {} : { locale: LOCALES[language], labels: translate(SHARED, language) };
}

/** Returns the function that words a document: from the template's `labels` under `name`, or else in the language. */
export function labeller<Key extends string>(name: string, labels: Translations<Key>) {
  const known = shape.object(Object.fromEntries(Object.keys(labels).map((key) => [key, shape.text])));
  return (style: Style, language: Language, key: Key, values: Record<string, string> = {}): string => {
    const own = (style.labels as unknown as Record<string, Partial<Record<Key, string>> | undefined>)[name];
    assertShape(known, own, `labels.${name}`, 'INVALID_TEMPLATE');
    return fillLabel(own?.[key] ?? labels[key][languageOption.choices.indexOf(language)] ?? '', values);
  };
}
