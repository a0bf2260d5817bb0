import { setTimeout as sleep } from 'node:timers/promises';
import {
  Controller,
  defineMixin,
  GroupController,
  GroupingController,
  RowController,
  render,
  Table,
  TableController,
} from 'tallypress';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { draw, failure } from '../support/calls.ts';
import { FIVE, shownLines } from '../support/formats.ts';

const table = Table.from([
  { g: 'x', a: 1 },
  { g: 'y', a: 2 },
]);
const words = async (pending) => (await pending).split(/\s+/).filter(Boolean).join(' ');
const say = (text) => (f) => f.text(text);

describe('the order of a render', () => {
  test('setup, prepare, layout around the declared stages, finalize', async () => {
    const Ordered = new Controller({
      stages: ['one', 'skipped', 'two'],
      setup: async ({ data }) => `${data}!`,
    }).formatter('*', {
      finalize: say('finalize'),
      two: say('two'),
      async one(f) {
        await sleep(5);
        f.text('one');
      },
      async layout(f, stages) {
        f.text('<');
        await stages();
        f.text('>');
      },
      prepare: (f) => f.text(f.data),
    });
    expect(await words(Ordered.render('text', { data: 'data' }))).toBe('data! < one two > finalize');
  });

  test("a format's hooks beat those for all, stage by stage, in whatever order they came", async () => {
    const Two = new Controller({ stages: ['a', 'b'] })
      .formatter(['text', 'pdf'], { b: say('own') })
      .formatter('*', { a: say('a'), b: say('shared') });
    expect(await words(Two.render('text'))).toBe('a own');
    expect(await shownLines('html', await Two.render('html'))).toEqual(['a', 'shared']);
  });

  test('extend inherits everything, overrides, and leaves the parent alone', async () => {
    const Parent = new Controller({
      stages: ['a', 'b'],
      options: { n: 'integer' },
      setup: ({ options }) => options.n,
      helpers: { who: () => 'parent' },
    });
    Parent.formatter('text', { a: (f) => f.text(`${f.who()} ${f.data}`), b: say('b') });
    const Child = Parent.extend({
      stages: ['a', 'c', 'b'],
      options: { m: 'integer' },
      setup: ({ data, options }) => data * options.m,
      helpers: { who: () => 'child' },
    });
    Child.formatter('*', {
      c: say('c'),
      async b(f, inherited) {
        await inherited();
        f.text('more');
      },
    });
    expect(await words(Child.render('text', { options: { n: 2, m: 3 } }))).toBe('child 6 c b more');
    expect(await words(Parent.render('text', { options: { n: 2 } }))).toBe('parent 2 b');
  });

  test('a mixin serves several controllers, and yields to their own hooks', async () => {
    const mixin = defineMixin({
      helpers: {
        shout(text) {
          this.text(text.toUpperCase());
        },
      },
      hooks: { top: (f) => f.shout('mixin') },
    });
    const make = (hooks) => new Controller({ stages: ['top', 'end'] }).formatter('*', hooks, { mixins: [mixin] });
    expect(await words(make({ end: (f) => f.shout('end') }).render('text'))).toBe('MIXIN END');
    expect(await words(make({ top: say('own') }).render('text'))).toBe('own');
  });

  test('a helper shadows a built-in word without changing any other', async () => {
    const Shadow = new Controller({ stages: ['a'], helpers: { heading: () => 'mine' } }).formatter('*', {
      a: (f) => f.table(table, { title: f.heading() }),
    });
    expect(await shownLines('pdf', await Shadow.render('pdf'))).toContain('mine');
  });

  test.each(FIVE)('f.render draws another controller into the same %s document', async (format) => {
    const lines = await shownLines(
      format,
      await draw(format, async (f) => {
        await f.table([{ first: 'outer' }]);
        await f.render(TableController, { data: table });
      }),
    );
    expect(lines.filter((line) => ['outer', 'x 1', 'y 2'].includes(line))).toEqual(['outer', 'x 1', 'y 2']);
  });
});

describe('options', () => {
  const Typed = new Controller({
    stages: ['a'],
    options: {
      start: 'date',
      count: 'integer',
      flag: { type: 'boolean', default: false },
      note: 'text?',
      size: { type: 'text', choices: ['S', 'M'], default: 'S' },
      tags: z.array(z.string()).default([]),
    },
  }).formatter('text', { a: (f) => f.write(JSON.stringify(f.options)) });

  test('strings are converted and defaults filled in', async () => {
    const options = JSON.parse(
      await Typed.render('text', { options: { start: '2026-01-05', count: '3', flag: 'yes' } }),
    );
    expect(options).toEqual({ start: '2026-01-05', count: 3, flag: true, note: null, size: 'S', tags: [] });
  });

  test('one error names every missing, invalid and unknown one, before setup runs', async () => {
    const Never = Typed.extend({ setup: () => expect.unreachable() });
    const { code, message } = await failure(
      Never.render('text', { options: { count: '3.5', size: 'L', tags: [1], strat: 'x' } }),
    );
    expect(code).toBe('INVALID_OPTIONS');
    for (const part of [
      '"start" is missing',
      '"count" must be a whole number, not "3.5"',
      'one of "S", "M"',
      '"tags.0"',
      '"strat" is unknown. Did you mean "start"?',
    ]) {
      expect(message).toContain(part);
    }
  });

  test('an option given beside `options` is an error', async () => {
    expect((await failure(Typed.render('text', { start: '2026-01-05' }))).message).toContain('"start" is unknown');
  });
});

describe('mistakes', () => {
  const One = () => new Controller({ stages: ['header'] });

  test.each([
    [() => One().formatter('*', { haeder() {} }), 'UNKNOWN_STAGE', 'Did you mean "header"?'],
    [
      () => One().formatter('*', {}, { mixins: [defineMixin({ hooks: { foot() {} } })] }),
      'UNKNOWN_STAGE',
      'A mixin has a hook "foot"',
    ],
    [
      () => One().formatter('html', {}, { mixins: [defineMixin({ format: 'pdf' })] }),
      'INVALID_DEFINITION',
      'A mixin for pdf',
    ],
    [() => One().formatter('pfd', {}), 'UNKNOWN_FORMAT', 'Did you mean "pdf"?'],
    [() => One().render('docx'), 'UNKNOWN_FORMAT', 'text, html, csv, tsv, pdf, xlsx, json'],
    [() => new Controller({ stages: ['layout'] }), 'INVALID_DEFINITION', 'reserved'],
    [() => new Controller({ stages: ['a', 'a'] }), 'INVALID_DEFINITION', 'twice'],
    [() => new Controller({ stages: [], options: { a: 'string' } }), 'INVALID_DEFINITION', 'a column type'],
    [
      () =>
        One()
          .formatter('*', { layout() {} })
          .render('text'),
      'INVALID_DEFINITION',
      'never ran the stages',
    ],
    [() => draw('text', (f) => f.text('a', { blod: true })), 'INVALID_OPTIONS', 'Did you mean "bold"?'],
    [() => render(table, 'text', { totals: { b: 'sum' } }), 'UNKNOWN_COLUMN', 'The columns are: g, a.'],
    [() => render(table, 'text', { total: {} }), 'INVALID_OPTIONS', 'Did you mean "totals"?'],
    [() => render(Promise.resolve(table), 'text'), 'INVALID_DATA', 'await it first'],
  ])('%s', async (call, code, message) => {
    expect(await failure(call)).toMatchObject({ code, message: expect.stringContaining(message) });
  });

  test('a hook that throws is named, and its error kept', async () => {
    const cause = new Error('boom');
    expect(await failure(draw('pdf', () => Promise.reject(cause)))).toMatchObject({
      code: 'HOOK_FAILED',
      stage: 'body',
      cause,
      message: 'The stage "body" failed: boom',
    });
  });

  test.each(FIVE)('a table that is not awaited is an error in %s', async (format) => {
    const overlapping = (f) => {
      f.table(table);
      f.text('too soon');
    };
    for (const hook of [
      overlapping,
      (f) => void f.table(table),
      (f) => Promise.all([f.table(table), f.table(table)]),
    ]) {
      expect(await failure(draw(format, hook))).toMatchObject({
        code: 'NOT_AWAITED',
        stage: 'body',
        message: expect.stringContaining('"body"'),
      });
    }
  });

  test('so is a scope, or the stages of a layout', async () => {
    const scope = (f) => {
      f.padTop(5, async () => {});
      f.text('too soon');
    };
    expect((await failure(draw('pdf', scope))).code).toBe('NOT_AWAITED');
    const hasty = One().formatter('*', { layout: (_, stages) => void stages(), header: () => sleep(5) });
    expect((await failure(hasty.render('text'))).code).toBe('NOT_AWAITED');
  });

  test('a failed table fails the render even if the hook catches it', async () => {
    expect((await failure(draw('text', (f) => f.table(table, { totals: { z: 'sum' } }).catch(() => {})))).code).toBe(
      'UNKNOWN_COLUMN',
    );
  });
});

describe('built-in controllers', () => {
  test.each([
    [TableController, table, 'tableFooter', 'T g a x 1 y 2 end'],
    [GroupingController, table.groupBy('g'), 'groupingFooter', 'T a x 1 y 2 end'],
    [GroupController, table.groupBy('g').group('y'), 'groupFooter', 'T a y 2 end'],
    [RowController, { a: 1 }, 'finalize', 'T a 1 end'],
  ])('render picks number %#, whose stages can be overridden', async (controller, data, stage, expected) => {
    controller.formatter('html', { [stage]: say('end') });
    expect((await shownLines('html', await render(data, 'html', { title: 'T' }))).join(' ')).toBe(expected);
  });

  test('a class joins in with renderableData and rendersWith', async () => {
    expect(await render({ renderableData: async (format) => [{ format }] }, 'csv')).toBe('format\ncsv\n');
    const rendersWith = new Controller({ stages: ['a'], options: { word: 'text' } }).formatter('*', {
      a: (f) => f.text(`${f.options.word} ${f.data}`),
    });
    expect(await render({ rendersWith, renderableData: () => 'Ada' }, 'text', { options: { word: 'Hello' } })).toBe(
      'Hello Ada\n',
    );
  });
});
