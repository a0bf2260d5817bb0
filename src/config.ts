import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { TallypressError } from './errors.js';
import { adoptLimits, type Limits, limitsShape } from './limits.js';
import { loadDefault } from './load.js';
import { type MailerRef, mailersShape } from './mailer-settings.js';
import { loadPlugins } from './plugins.js';
import { assertShape, type Shape, shape } from './shape.js';

/**
 * What `tallypress.config.ts` exports. Relative paths in it count from its folder.
 *
 * @example
 * const config: Config = { databases: { default: process.env.DATABASE_URL }, history: 'out/history' };
 */
export interface Config {
  /** URLs by name, for `connect`, a report's `database` and `--db`. `DATABASE_URL` stands in for a missing `default`. */
  databases?: Readonly<Record<string, string | undefined>>;
  /** Mailers by name, for a mail's `mailer` and `--mailer`. `SMTP_URL` stands in for a missing `default`. */
  mailers?: Readonly<Record<string, MailerRef | undefined>>;
  /** The reports that can be run by name: files, folders or Report values. By default, the folder `reports`. */
  reports?: ReportSource | readonly ReportSource[];
  /** The folder of the run history. By default `.tallypress/history`. `TALLYPRESS_HISTORY` overrides it. */
  history?: string;
  /** Modules that add formats, templates and aggregates: packages by name, and files or folders as `./path`. */
  plugins?: readonly string[];
  /** The most that the project reads, holds or draws. A call's own `limits` beat these. */
  limits?: Limits;
}

type ReportSource = string | { readonly name: string; run(): Promise<unknown> };

const reportSource = shape.test(
  'a file, a folder or a Report',
  (value) => typeof value === 'string' || typeof Object(value).run === 'function',
);

const configKeys: Record<keyof Config, Shape> = {
  databases: shape.record(shape.text),
  mailers: mailersShape,
  limits: limitsShape,
  reports: shape.either(reportSource, shape.list(reportSource)),
  history: shape.test('the path of a folder', (value) => typeof value === 'string' && value !== ''),
  plugins: shape.list(
    shape.test('the name of a package, or a path', (value) => typeof value === 'string' && value !== ''),
  ),
};

/**
 * Checks and types a config file's export.
 *
 * @example
 * export default defineConfig({ databases: { default: 'sqlite:shop.db', warehouse: process.env.WAREHOUSE_URL } });
 */
export function defineConfig(config: Config): Config {
  // The usual message would quote the URL, with its password.
  if (typeof config === 'string' || typeof config?.databases === 'string') {
    throw new TallypressError(
      'INVALID_DEFINITION',
      'Invalid config: give each URL a name, as in { databases: { default: URL } }.',
    );
  }
  assertShape(shape.object(configKeys), config ?? null, 'config', 'INVALID_DEFINITION');
  return config;
}

export interface Project {
  readonly config: Config;
  /** The config file's folder, or else the working directory. */
  readonly folder: string;
  readonly file: string | undefined;
}

const NAMES = ['ts', 'mts', 'js', 'mjs'].map((extension) => `tallypress.config.${extension}`);

/** The file in `TALLYPRESS_CONFIG`, or the nearest one from `folder` up to the root of its package. */
function findConfig(folder: string): string | undefined {
  if (process.env.TALLYPRESS_CONFIG) return resolve(process.env.TALLYPRESS_CONFIG);
  const found = NAMES.map((name) => join(folder, name)).find((file) => existsSync(file));
  const atRoot = existsSync(join(folder, 'package.json')) || dirname(folder) === folder;
  return found ?? (atRoot ? undefined : findConfig(dirname(folder)));
}

const loaded = new Map<string, Promise<Project>>();

/** Marks the code of a config file and its plugins, which would wait for itself if it waited for the project. */
const loading = new AsyncLocalStorage<{ project?: Project }>();
let underWay = 0;

async function readProject(file: string): Promise<Project> {
  const progress: { project?: Project } = {};
  underWay++;
  try {
    return await loading.run(progress, async () => {
      const config = defineConfig((await loadDefault(file)) as Config);
      progress.project = { config, folder: dirname(file), file };
      adoptLimits(config.limits);
      await loadPlugins(config.plugins ?? [], file);
      return progress.project;
    });
  } finally {
    // While it is enabled, every promise in the process pays for it.
    if (--underWay === 0) loading.disable();
  }
}

/**
 * The project that the working directory lies in. Its config file and its plugins are loaded once. Rendering does
 * this by itself. Call it first if you name a plugin's aggregate, template or format where nothing is awaited.
 *
 * @example
 * await loadProject();
 * defineTemplate('wide', { base: 'acme', page: { layout: 'landscape' } });
 */
export async function loadProject(): Promise<Project> {
  const project = await findProject();
  adoptLimits(project.config.limits);
  return project;
}

async function findProject(): Promise<Project> {
  const file = findConfig(process.cwd());
  if (file === undefined) return { config: {}, folder: process.cwd(), file };
  const within = loading.getStore();
  if (within?.project) return within.project;
  if (within) {
    const message = 'The config is used before it has loaded. Move that call into a function or a plugin.';
    throw new TallypressError('INVALID_DEFINITION', message, { file });
  }
  const project = loaded.get(file) ?? readProject(file);
  loaded.set(file, project);
  project.catch(() => loaded.delete(file));
  return project;
}

/** Comes before every render, and not only one with an unknown name, since a plugin may redefine a known one. */
export async function pluginsLoaded(): Promise<void> {
  if (!loading.getStore()) await loadProject();
}
