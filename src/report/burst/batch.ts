import { quote } from '../../choices.js';
import { failureOf, TallypressError } from '../../errors.js';
import { input } from '../../input.js';
import { GroupingController, TableController, tableDocumentKeys } from '../../render/built-in-controllers.js';
import type { Call, Renders } from '../../render/call.js';
import { Controller, controllerJob } from '../../render/controller.js';
import type { Job } from '../../render/deliver.js';
import type { RenderOptions } from '../../render/renderable.js';
import { groupedBy } from '../../table/tabular.js';
import type { Definition } from '../definition.js';
import { callOf, partContext, renderOptions } from '../drawing.js';
import type { Part, Section } from '../part.js';
import { settle } from '../plan.js';
import type { Run } from '../run.js';

type Draw = (document: Renders<object, unknown>, call: Call) => Promise<void>;

/** It draws nothing itself, so that no key's page header can pass to the next. */
const Batch = new Controller({ stages: ['documents'], data: input<(draw: Draw) => Promise<void>>() }).formatter('*', {
  documents: (f) => f.data((document, call) => f.render(document, { ...call, separate: true })),
});

/** Sorts a report's `render` into the options of a built-in controller and the settings of any call. */
function sorted(render: RenderOptions) {
  const entries = Object.entries(render).filter(([, value]) => value !== undefined);
  const isOption = ([name]: [string, unknown]) => name in tableDocumentKeys && name !== 'grouping';
  return {
    options: Object.fromEntries(entries.filter(isOption)),
    settings: Object.fromEntries(entries.filter((entry) => !isOption(entry))),
  };
}

async function drawSection(definition: Definition, run: Run, section: Section, draw: Draw): Promise<void> {
  const { controller } = definition;
  const { data, close } = await settle(definition, run, section.data);
  try {
    const render = renderOptions(definition, partContext(run, section));
    if (controller) {
      const settled = { options: run.context.options, data };
      const drawInto: Renders['drawInto'] = (document, call) => controller.drawInto(document, call, settled);
      await draw({ stages: controller.stages, drawInto }, render);
    } else {
      const { options, settings } = sorted(render);
      const builtIn: Renders = groupedBy(data).length > 0 ? GroupingController : TableController;
      await draw(builtIn as Renders<object, unknown>, { ...settings, options, data });
    }
  } finally {
    close();
  }
}

/** One file of every key, each a document of its own with its own page numbers. One key is in memory at a time. */
export function batchJob(definition: Definition, run: Run, part: Part): Job {
  const data = async (draw: Draw) => {
    for await (const section of part.sections?.() ?? []) {
      await drawSection(definition, run, section, draw).catch((thrown: unknown) => {
        const { code, message } = failureOf('Drawing', thrown);
        throw new TallypressError(code, `The batch stopped at ${quote(section.key)}. ${message}`, { cause: thrown });
      });
    }
  };
  const { settings } = sorted(typeof definition.render === 'object' ? definition.render : {});
  return controllerJob(Batch, { ...settings, ...callOf(run), data });
}
