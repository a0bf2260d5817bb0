import { failureOf, TallypressError } from '../errors.js';
import type { Formatter } from './formatter.js';
import { type HookLayer, RESERVED_HOOKS } from './hooks.js';
import type { Turns } from './turns.js';

/** Runs the hooks of one render. `layers` come weakest first. */
export class HookRunner {
  constructor(
    private readonly layers: readonly HookLayer[],
    private readonly f: Formatter,
    private readonly turns: Turns,
    private readonly pause: () => Promise<void>,
  ) {}

  run(name: string): Promise<void> {
    return inStage(name, async () => {
      await this.turns.during(() => this.#strongest(name, this.layers));
      await this.pause();
    });
  }

  /** Runs `stages` inside the layout hook, if there is one. */
  async layout(stages: () => Promise<void>): Promise<void> {
    const layout = this.layers.findLast(({ hooks }) => hooks.layout)?.hooks.layout;
    if (!layout) return stages();
    let ran = false;
    const run = () => {
      ran = true;
      // The stages start a moment later, so that the promise counts as the layout hook's and not the first stage's.
      return this.turns.track('stages()', Promise.resolve().then(stages));
    };
    await inStage('layout', async () => {
      await this.turns.during(async () => void (await layout(this.f, run)));
      if (!ran)
        throw new TallypressError(
          'INVALID_DEFINITION',
          'The layout hook never ran the stages. Await its second argument.',
        );
    });
  }

  async #strongest(name: string, layers: readonly HookLayer[]): Promise<void> {
    const at = layers.findLastIndex(({ hooks }) => Object.hasOwn(hooks, name) && hooks[name]);
    await layers[at]?.hooks[name]?.(this.f, () =>
      this.turns.track('inherited()', this.#strongest(name, layers.slice(0, at))),
    );
  }
}

/** Runs a step of a render, so that its failure says which step it was. */
export async function inStage<T>(stage: string, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (thrown) {
    const what = stage === 'setup' || RESERVED_HOOKS.includes(stage) ? `The ${stage} hook` : `The stage "${stage}"`;
    const error = failureOf(what, thrown);
    if (error.stage === undefined && error.code === 'NOT_AWAITED')
      error.message = `In the stage "${stage}": ${error.message}`;
    error.stage ??= stage;
    throw error;
  }
}
