import { isPlainObject } from '../../src/shape.js';
import type { Layout } from './data-file.js';
import { shortPath } from './problems.js';
import type { Subject } from './subject.js';

export interface Settings {
  readonly name: string;
  readonly options: object;
  /** A name, or the file that exports it. */
  readonly template: string | { readonly file: string } | undefined;
  readonly layout: Layout | undefined;
  readonly extension: string;
}

/** Stands in a literal for the variable of that name. */
const TEMPLATE = Symbol('template');

/** TypeScript that gives what the page shows. Its paths count from the folder that the preview was started in. */
export function codeOf(subject: Subject, { name, options, template, layout, extension }: Settings): string {
  const given = Object.keys(options).length > 0 ? { options } : {};
  const styled = template === undefined ? {} : { template: typeof template === 'string' ? template : TEMPLATE };
  const imports = typeof template === 'object' ? [importOf('default', 'template', template.file)] : [];
  if (subject.kind === 'report') {
    const { file, exported } = subject;
    const found = file
      ? [importOf(exported, 'report', file), '']
      : ["import { findReport } from 'tallypress';", '', `const report = await findReport(${literal(name)});`];
    const note = template === undefined ? [] : [`// Add to the report's render: ${literal(styled)}`];
    return lines(
      ...found,
      ...note,
      '// Without dryRun, it saves and mails.',
      `await report.run(${literal({ ...given, dryRun: true })});`,
    );
  }

  const keys = [`name: ${literal(name)}`];
  if (subject.kind === 'data') {
    const { read = {}, groupBy = [] } = layout ?? {};
    const given = [shortPath(subject.file), ...(Object.keys(read).length > 0 ? [read] : [])];
    const call = `readTable(${given.map((each) => literal(each, '    ')).join(', ')})`;
    const groups = groupBy.length > 0 ? `.groupBy(${groupBy.map((each) => literal(each)).join(', ')})` : '';
    keys.push(`async data() {\n    const table = await ${call};\n    return table${groups};\n  }`);
  } else {
    imports.unshift(importOf(subject.exported, 'controller', subject.file ?? ''));
    keys.push('controller', ...(given.options ? [`options: ${literal(options, '  ')}`] : []));
  }
  const render = { ...layout?.render, ...styled };
  if (Object.keys(render).length > 0) keys.push(`render: ${literal(render, '  ')}`);
  keys.push(`save: 'out/{{name}}.${extension}'`);
  return lines(
    `import { Report${subject.kind === 'data' ? ', readTable' : ''} } from 'tallypress';`,
    ...imports,
    '',
    'export default new Report({',
    ...keys.map((key) => `  ${key},`),
    '});',
  );
}

const lines = (...each: string[]) => `${each.join('\n')}\n`;

function importOf(exported: string, as: string, file: string): string {
  const path = shortPath(file).replaceAll('\\', '/');
  const names = exported === 'default' ? as : `{ ${exported === as ? as : `${exported} as ${as}`} }`;
  return `import ${names} from ${literal(path.startsWith('../') ? path : `./${path}`)};`;
}

function literal(value: unknown, indent = ''): string {
  if (typeof value === 'string') {
    const inner = JSON.stringify(value).slice(1, -1);
    return `'${inner.replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
  }
  if (value instanceof Date) return `new Date(${literal(value.toJSON() ?? '')})`;
  if (!isPlainObject(value)) return JSON.stringify(value);
  const entries = Object.entries(value).map(([name, each]) => {
    if (each === TEMPLATE) return name;
    // Written plainly, `__proto__` would set the prototype.
    const key = name === '__proto__' ? `['${name}']` : /^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name);
    return `${key}: ${literal(each, `${indent}  `)}`;
  });
  const short = `{ ${entries.join(', ')} }`;
  if (short.length <= 60 && !short.includes('\n')) return short;
  return `{\n${entries.map((entry) => `${indent}  ${entry},\n`).join('')}${indent}}`;
}
