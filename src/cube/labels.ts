/** Every word that a cube prints. A definition's `labels` replace them. */
export const CUBE_LABELS = {
  total: 'Total',
  blank: '(blank)',
  binBetween: '{min} – {max}',
  binBelow: '< {max}',
  binFrom: '{min}+',
  metric: 'Metric',
  groupBy: 'Group by',
  thenBy: 'Then by',
  measures: 'Measures',
  filters: 'Filters',
  is: 'Is',
  isNot: 'Is not',
  identifier: 'Identifier',
  min: 'At least',
  max: 'Below',
  since: 'From',
  before: 'Before',
  gt: 'Above',
  lte: 'At most',
  eq: 'Equal to',
  ne: 'Other than',
  binWidth: 'Bin width',
  binCount: 'Number of bins',
  bin: 'Bin',
  having: 'Only rows with',
  rows: 'Rows',
  sortBy: 'Sort by',
  ascending: '{name}, ascending',
  descending: '{name}, descending',
  limit: 'Limit',
  submit: 'Show',
};

export type CubeLabels = typeof CUBE_LABELS;

export const fill = (label: string, values: Readonly<Record<string, string>>): string =>
  label.replace(/\{(\w+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? (values[name] as string) : whole,
  );

/** `unit_price` and `unitPrice` become "Unit price", as they do over a table's column. */
export function titleOf(name: string): string {
  const words = name
    .replaceAll('_', ' ')
    .replace(/([a-z0-9])([A-Z])(?![A-Z])/g, (_, a, b) => `${a} ${b.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
