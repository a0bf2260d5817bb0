import { pathToFileURL } from 'node:url';
import { relations } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/libsql';
import { integer, real, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { modelTable } from 'tallypress';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failure, warnings } from '../support/calls.ts';
import { folder } from '../support/folder.js';

const growers = sqliteTable('growers', {
  id: integer().primaryKey(),
  name: text(),
  since: integer({ mode: 'timestamp' }),
});
const teas = sqliteTable('teas', {
  id: integer().primaryKey(),
  name: text(),
  growerId: integer(),
  notes: text({ mode: 'json' }),
});
const lots = sqliteTable('lots', { teaId: integer(), kilos: real() });
const schema = {
  growers,
  teas,
  lots,
  ofGrowers: relations(growers, ({ many }) => ({ teas: many(teas) })),
  ofTeas: relations(teas, ({ one, many }) => ({
    grower: one(growers, { fields: [teas.growerId], references: [growers.id] }),
    lots: many(lots),
  })),
  ofLots: relations(lots, ({ one }) => ({ tea: one(teas, { fields: [lots.teaId], references: [teas.id] }) })),
};

async function shop() {
  const orm = drizzle(pathToFileURL(`${folder()}/shop.db`).href, { schema });
  onTestFinished(() => orm.$client.close());
  await orm.$client.executeMultiple(`create table growers (id, name, since); create table teas (id, name, growerId, notes);
    create table lots (teaId, kilos);
    insert into growers values (1, 'Hillside', 1772323200), (2, 'Newcomer', null);
    insert into teas values (1, 'Sencha', 1, '{"steep":2}'), (2, 'Hojicha', 1, null), (3, 'Blend', null, null);
    insert into lots values (1, 12.5), (1, 40);`);
  return orm.query;
}

const grid = (table) => [table.columns.map(({ name }) => name), ...table.rows.map(Object.values)];

describe('with Drizzle', () => {
  test('a to-one relation gives columns, empty where there is none', async () => {
    const models = await (await shop()).teas.findMany({ with: { grower: true } });
    expect(grid(modelTable(models, { except: ['growerId', 'notes'], include: ['grower'] }))).toEqual([
      ['id', 'name', 'grower.id', 'grower.name', 'grower.since'],
      [1, 'Sencha', 1, 'Hillside', new Date('2026-03-01')],
      [2, 'Hojicha', 1, 'Hillside', new Date('2026-03-01')],
      [3, 'Blend', null, null, null],
    ]);
  });

  test('a to-many relation gives rows at any depth, and a parent with none is kept', async () => {
    const models = await (await shop()).growers.findMany({ with: { teas: { with: { lots: true } } } });
    const named = { only: ['name'] };
    const table = modelTable(models, {
      ...named,
      include: { teas: { ...named, include: { lots: { only: ['kilos'] } } } },
      types: { 'teas.lots.kilos': { type: 'decimal?', scale: 2 } },
    });
    expect(grid(table)).toEqual([
      ['name', 'teas.name', 'teas.lots.kilos'],
      ['Hillside', 'Sencha', 12.5],
      ['Hillside', 'Sencha', 40],
      ['Hillside', 'Hojicha', null],
      ['Newcomer', null, null],
    ]);
    expect(table.columns[2]).toMatchObject({ type: 'decimal', scale: 2 });
  });

  test('filters, transforms and methods work at each level, and change no model', async () => {
    const models = await (await shop()).teas.findMany({ with: { lots: true } });
    const before = structuredClone(models);
    const table = modelTable(models, {
      only: ['name', 'id'],
      filters: [(tea) => tea.growerId !== null],
      transforms: { name: (name, tea) => `${name} #${tea.id}` },
      methods: { lotCount: (tea) => tea.lots.length },
      include: {
        lots: { except: ['teaId'], filters: (lot) => lot.kilos > 20, transforms: { kilos: (kilos) => kilos * 1000 } },
      },
    });
    expect(grid(table)).toEqual([
      ['name', 'id', 'lotCount', 'lots.kilos'],
      ['Sencha #1', 1, 2, 40_000],
      ['Hojicha #2', 2, 0, null],
    ]);
    expect(models).toEqual(before);
  });

  test('what holds objects is left out with a warning, or is JSON when asked for', async () => {
    const models = await (await shop()).teas.findMany({ with: { lots: true } });
    const { list, onWarning } = warnings();
    expect(grid(modelTable(models, { onWarning }))[0]).toEqual(['id', 'name', 'growerId']);
    expect(list).toMatchObject([{ code: 'SKIPPED_RELATION', column: 'notes' }, { column: 'lots' }]);
    expect(modelTable(models, { only: ['notes'] }).rows[0]).toEqual({ notes: '{"steep":2}' });
  });

  test('mistakes are named', async () => {
    const query = await shop();
    const models = await query.teas.findMany({ with: { lots: true } });
    for (const [options, message] of [
      [{ only: ['nmae'] }, 'Did you mean "name"'],
      [{ include: ['grower'] }, 'Was the relation loaded?'],
      [{ only: [], include: { lots: { except: ['kilo'] } } }, '"lots.kilo"'],
      [{ only: [], include: { lots: { onyl: [] } } }, '"lots.onyl" is unknown'],
      [{ only: [], include: ['name'] }, 'not a model'],
      [{ only: ['name'], methods: ['name'] }, 'already a column'],
      [{ only: [], methods: { late: async () => 1 } }, 'a promise'],
      [{ only: [], methods: { first: (tea) => tea.lots[0].kilos } }, 'Reading "first" failed'],
    ]) {
      expect((await failure(() => modelTable(models, options))).message).toContain(message);
    }
    expect(() => modelTable(query.teas.findMany())).toThrow('await it first');
  });
});

class Crew {
  members = new Set();
  constructor(name) {
    this.name = name;
  }
  get size() {
    return this.members.size;
  }
  shout() {
    return this.name.toUpperCase();
  }
}

test('classes give their getters and methods, and cycles are harmless', () => {
  const crew = new Crew('night');
  crew.members.add({ name: 'Ines', crew, skills: ['lift'] });
  const { list, onWarning } = warnings();
  expect(modelTable([crew], { methods: ['shout'], include: ['members'], onWarning }).rows).toEqual([
    { name: 'night', size: 1, shout: 'NIGHT', 'members.name': 'Ines', 'members.skills': '["lift"]' },
  ]);
  expect(list).toEqual([]);
  expect(modelTable([crew], { only: ['members'] }).rows[0].members).toContain('"members":"[circular]"');
  const again = { only: [], include: {} };
  again.include.members = { only: [], include: { crew: again } };
  expect(() => modelTable([crew], again)).toThrow('include themselves');
});

test('with no models, the named columns are still there', () => {
  const table = modelTable([], { only: ['name'], include: { grower: { only: ['name'], methods: ['age'] } } });
  expect(grid(table)).toEqual([['name', 'grower.name', 'grower.age']]);
});
