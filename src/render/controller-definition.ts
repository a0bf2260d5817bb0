import { TallypressError } from '../errors.js';
import type { Input } from '../input.js';
import { assertShape, shape } from '../shape.js';
import type { Formatter } from './formatter.js';
import { RESERVED_HOOKS } from './hooks.js';
import { helpersShape, type WithHelpers } from './mixin.js';
import { type OptionSpecs, type OptionValues, optionSpecsShape } from './options.js';
import type { TemplateSettings } from './template.js';
import type { Style } from './template-style.js';

export interface SetupContext<Options, Data> {
  readonly options: Options;
  readonly data: Data;
  /** Aborts when the render is stopped. */
  readonly signal: AbortSignal;
}

interface TemplateContext<Options, Data> extends SetupContext<Options, Data> {
  /** The template as the caller chose it, before this controller has had its say. */
  readonly style: Style;
}

export interface ControllerDefinition<Stage, Specs, Given, Data, Helpers, AllSpecs = Specs, Inherited = unknown> {
  /** The steps of the document, in order. */
  stages: readonly Stage[];
  /** What callers may pass, made with `input<T>()`. */
  data?: Input<Given>;
  options?: Specs;
  /** Gathers or reshapes the data. What it returns is `f.data`; if it returns nothing, the data stays. */
  setup?: (context: SetupContext<OptionValues<AllSpecs>, NoInfer<Given>>) => Data | Promise<Data>;
  /** Functions that join `f` in every format. `this` is `f`. */
  helpers?: Helpers & ThisType<WithHelpers<Formatter<OptionValues<AllSpecs>, SetUp<Given, Data>>, Inherited & Helpers>>;
  /** Styles that suit this controller. They beat the default template, and yield to any other. */
  template?:
    | TemplateSettings
    | ((context: TemplateContext<OptionValues<AllSpecs>, SetUp<NoInfer<Given>, NoInfer<Data>>>) => TemplateSettings);
}

/** The data after `setup`. */
// biome-ignore lint/suspicious/noConfusingVoidType: this is the return type of a setup that returns nothing
export type SetUp<Given, Data> = [Data] extends [void] ? Given : Data;

/** A definition with its types taken off. */
export interface Definition {
  readonly stages: readonly string[];
  readonly options?: OptionSpecs;
  readonly setup?: (context: SetupContext<object, unknown>) => unknown;
  readonly helpers?: object;
  readonly template?: TemplateSettings | ((context: TemplateContext<object, unknown>) => TemplateSettings);
}

const keys = {
  stages: shape.list(shape.text),
  data: shape.anything,
  options: optionSpecsShape,
  setup: shape.function,
  helpers: helpersShape,
  template: shape.either(shape.function, shape.record(shape.anything)),
};

export function checkDefinition(definition: unknown, required: readonly string[]): Definition {
  assertShape(shape.object(keys, required), definition ?? null, 'controller', 'INVALID_DEFINITION');
  const { stages = [] } = definition as Definition;
  stages.forEach((stage, at) => {
    const fault = [...RESERVED_HOOKS, 'setup'].includes(stage)
      ? 'has a reserved name'
      : stages.indexOf(stage) < at
        ? 'is declared twice'
        : '';
    if (fault)
      throw new TallypressError('INVALID_DEFINITION', `The stage "${stage}" ${fault}. Give it another name.`, {
        stage,
      });
  });
  return definition as Definition;
}
