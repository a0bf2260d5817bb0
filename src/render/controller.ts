import type { Readable } from 'node:stream';
import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import type { NoTypes, Simplify } from '../table/row-types.js';
import { type Call, type CallArguments, checkCall, type Renders, type Settled } from './call.js';
import {
  type ControllerDefinition,
  checkDefinition,
  type Definition,
  type SetUp,
  type SetupContext,
} from './controller-definition.js';
import {
  type Job,
  type ResponseSettings,
  type SaveSettings,
  toContent,
  toFiles,
  toResponse,
  toStream,
} from './deliver.js';
import { Document } from './document.js';
import type { Content, Format, FormatRef, HelpersOf } from './format.js';
import { createFormatter, type Formatter, type NestedSettings } from './formatter.js';
import { HookRunner, inStage } from './hook-runner.js';
import { type HookLayer, type Hooks, hookLayers } from './hooks.js';
import { helpersShape, type MixedHelpers, type Mixin, type WithHelpers } from './mixin.js';
import { checkOptions, type OptionInputs, type OptionSpecs, type OptionValues } from './options.js';
import { resolveStyle, type StyleLayers, stackLayers, type TemplateSettings, withSuggested } from './template.js';
import { Turns } from './turns.js';

type Each<Refs> = Refs extends readonly (infer Ref)[] ? Ref : Refs;
type FormatHelpers<Ref> = Ref extends unknown ? HelpersOf<Ref> : never;

/** The `f` of one formatter, with its format's helpers, its controller's and its mixins'. */
type F<Specs, Data, Refs, Helpers> = WithHelpers<
  Formatter<OptionValues<Specs>, Data> & FormatHelpers<Each<Refs>>,
  Helpers
>;

// biome-ignore lint/correctness/noUnusedVariables: an interface that merges with a class repeats its type parameters
export interface Controller<Stage, Specs, Given, Data, Helpers> extends Renders<OptionInputs<Specs>, Given> {}

/**
 * Declares a document: its stages, in order, and the options that it needs. Formatters draw the stages.
 *
 * @example
 * const Letter = new Controller({ stages: ['greeting'], options: { name: 'text' } });
 * Letter.formatter('*', { greeting: (f) => f.text(`Dear ${f.options.name},`) });
 * await Letter.save('letter.pdf', { options: { name: 'Ada' } });
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the interface adds only a phantom type
export class Controller<
  const Stage extends string = string,
  const Specs extends OptionSpecs = NoTypes,
  Given = unknown,
  Data = void,
  Helpers = NoTypes,
> {
  readonly stages: readonly Stage[];
  readonly #definition: Definition;
  readonly #layers: HookLayer[] = [];
  #parent: Controller | undefined;

  constructor(definition: ControllerDefinition<Stage, Specs, Given, Data, Helpers>) {
    this.#definition = { ...checkDefinition(definition, ['stages']) };
    this.stages = Object.freeze([...definition.stages]);
  }

  /** @internal The order of a render. A report, which writes several files, settles once and passes that in. */
  async drawInto(
    document: Document,
    { separate = false, ...call }: Call & NestedSettings,
    settled?: Settled,
  ): Promise<void> {
    const called = checkCall(call);
    const options = settled?.options ?? (await this.checkOptions(call.options));
    const context = { options, signal: document.signal, data: call.data };
    context.data = settled ? settled.data : await this.setUp(context);
    const chosen = stackLayers(document.layers, call.template, called);
    const style = withSuggested(chosen, await inStage('setup', () => this.#suggest(context, chosen, document.format)));

    await document.within(style, options.title, separate, async () => {
      const layers = this.#layersFor(document.format.name);
      const turns = new Turns();
      const f = createFormatter(
        document,
        turns,
        { options, data: context.data },
        layers.map((layer) => layer.helpers),
      );
      const hooks = new HookRunner(layers, f, turns, () => document.pause());
      await hooks.run('prepare');
      await hooks.layout(async () => {
        for (const stage of this.stages) await hooks.run(stage);
      });
      await hooks.run('finalize');
    });
  }

  /** Gives the hooks for one format, several, or all (`'*'`). A format's own beat those for all, stage by stage. */
  formatter<
    const Refs extends FormatRef | readonly FormatRef[],
    const Mixins extends readonly Mixin<object, OptionValues<Specs>, SetUp<Given, Data>>[] = [],
    Own = NoTypes,
  >(
    formats: Refs,
    hooks: NoInfer<Hooks<Stage, F<Specs, SetUp<Given, Data>, Refs, Helpers & MixedHelpers<Mixins> & Own>>>,
    extras: {
      mixins?: Mixins;
      helpers?: Own & ThisType<F<Specs, SetUp<Given, Data>, Refs, Helpers & MixedHelpers<Mixins> & Own>>;
    } = {},
  ): this {
    assertShape(
      shape.object({ mixins: shape.list(helpersShape), helpers: helpersShape }),
      extras,
      'formatter',
      'INVALID_DEFINITION',
    );
    this.#layers.push(...hookLayers(this.stages, formats, { hooks, helpers: extras.helpers }, extras.mixins ?? []));
    return this;
  }

  /**
   * Derives a controller, whose hooks beat this one's. Options, helpers and template are added to; `stages`
   * replace; its `setup` runs after this one's.
   */
  extend<
    const NewStage extends string = Stage,
    const More extends OptionSpecs = NoTypes,
    NewData = void,
    MoreHelpers = NoTypes,
  >(
    changes: Partial<
      Omit<
        ControllerDefinition<
          NewStage,
          More,
          SetUp<Given, Data>,
          NewData,
          MoreHelpers,
          Omit<Specs, keyof More> & More,
          Helpers
        >,
        'data'
      >
    > = {},
  ): Controller<
    NewStage,
    Simplify<Omit<Specs, keyof More> & More>,
    Given,
    SetUp<SetUp<Given, Data>, NewData>,
    Helpers & MoreHelpers
  > {
    const own = checkDefinition(changes, []);
    const { stages, options } = this.#definition;
    const child = new Controller({
      ...own,
      stages: own.stages ?? stages,
      options: { ...options, ...own.options },
    } as never);
    child.#parent = this as never;
    return child as never;
  }

  /** The whole document: a string, or a Buffer for a binary format. */
  render<const Ref extends FormatRef>(
    format: Ref,
    ...[call]: CallArguments<OptionInputs<Specs>, Given>
  ): Promise<Content<Ref>> {
    return toContent(controllerJob(this, call as Call), format) as Promise<Content<Ref>>;
  }

  /** Writes a file, in the format of its extension. It appears whole or not at all. */
  save(file: string | URL, ...[given]: CallArguments<OptionInputs<Specs>, Given, SaveSettings>): Promise<void> {
    const { format, ...call } = (given ?? {}) as Call & SaveSettings;
    return toFiles(controllerJob(this, call), [{ file, format }]);
  }

  /** A Node stream that is rendered as it is read. */
  stream(format: FormatRef, ...[call]: CallArguments<OptionInputs<Specs>, Given>): Readable {
    return toStream(controllerJob(this, call as Call), format);
  }

  /** A web `Response` that streams the document. It rejects if the render fails within its first 64 KB. */
  response(
    format: FormatRef,
    ...[given]: CallArguments<OptionInputs<Specs>, Given, ResponseSettings>
  ): Promise<Response> {
    const { filename, download, ...call } = (given ?? {}) as Call & ResponseSettings;
    return toResponse(controllerJob(this, call), format, { filename, download });
  }

  /** @internal */
  get optionSpecs(): OptionSpecs {
    return this.#definition.options ?? {};
  }

  /** @internal */
  checkOptions(given: object | undefined): Promise<Readonly<Record<string, unknown>>> {
    return checkOptions(this.#definition.options ?? {}, given);
  }

  /** @internal */
  async setUp(context: SetupContext<object, unknown>): Promise<unknown> {
    const data = this.#parent ? await this.#parent.setUp(context) : context.data;
    const result = await inStage('setup', () => this.#definition.setup?.({ ...context, data }));
    return result === undefined ? data : result;
  }

  #suggest(context: SetupContext<object, unknown>, chosen: StyleLayers, format: Format): TemplateSettings[] {
    const { template } = this.#definition;
    const own =
      typeof template === 'function' ? template({ ...context, style: resolveStyle(chosen, format).style }) : template;
    return [...(this.#parent ? this.#parent.#suggest(context, chosen, format) : []), ...(own ? [own] : [])];
  }

  /** Weakest first: the parent's, this controller's helpers, its hooks for all formats, and those for this one. */
  #layersFor(format: string): HookLayer[] {
    return [
      ...(this.#parent ? this.#parent.#layersFor(format) : []),
      { format, hooks: {}, helpers: this.#definition.helpers ?? {} },
      ...this.#layers.filter((layer) => layer.format === '*'),
      ...this.#layers.filter((layer) => layer.format === format),
    ];
  }
}

export function controllerJob(controller: Renders, call: Call = {}, settled?: Settled): Job {
  return (format, send, signal) =>
    Document.write(format, send, call, [call.signal, signal], (document) => {
      if ('separate' in call) throw new TallypressError('INVALID_OPTIONS', 'Only f.render takes "separate".');
      return controller.drawInto(document, call, settled);
    });
}
