import assert from 'node:assert/strict';
import { sql } from 'kysely';
import { bootAction } from './app.js';

const joined = (db) => db.selectFrom('boats').innerJoin('trips', 'trips.boat', 'boats.id');
const trips = (eb) => eb.fn.count('trips.id').as('trips');
const byId = (db) => db.selectFrom('boats').selectAll().orderBy('id');

const queries = {
  'a table': byId,
  'no rows': (db) => byId(db).where('id', '<', 0),
  'a join of all columns': (db) => joined(db).selectAll().orderBy('trips.id'),
  'a join with a name twice': (db) => joined(db).select(['boats.id', 'trips.id']).orderBy('trips.id'),
  'a join with a star and a name': (db) => joined(db).selectAll('boats').select('trips.id').orderBy('trips.id'),
  distinct: (db) => joined(db).select('boats.name').distinct().orderBy('boats.name'),
  'distinct with a name twice': (db) =>
    joined(db).select(['boats.name', 'trips.name']).distinct().orderBy('boats.name').orderBy('trips.name'),
  'distinct of all columns of a join': (db) => joined(db).selectAll().distinct().orderBy('trips.id'),
  'distinct of all columns, with a limit': (db) => joined(db).selectAll().distinct().orderBy('trips.id').limit(9),
  'group by': (db) => joined(db).select(['boats.id', trips]).groupBy('boats.id').orderBy('boats.id'),
  'group by an alias': (db) => db.selectFrom('boats').select('name as label').groupBy('label').orderBy('label'),
  having: (db) =>
    joined(db).select(['boats.id', trips]).groupBy('boats.id').having(sql`count(*)`, '>', 3).orderBy('boats.id'),
  'an aggregate alone': (db) => db.selectFrom('trips').select(trips),
  union: (db) => db.selectFrom('boats').select('name').union(db.selectFrom('trips').select('name')).orderBy('name'),
  'union all': (db) => db.selectFrom('boats').select('id').unionAll(db.selectFrom('trips').select('id')).orderBy('id'),
  'a limit': (db) => byId(db).limit(10),
  'a limit of 0': (db) => byId(db).limit(0),
  'a limit and an offset': (db) => byId(db).limit(9).offset(3),
  'a limit past the end': (db) => byId(db).limit(50).offset(17),
  'a common table expression': (db) =>
    db
      .with('few', (it) => it.selectFrom('boats').selectAll().where('id', '>', 5))
      .selectFrom('few')
      .selectAll()
      .orderBy('id'),
};

/** Checks that the pages of each kind of query add up to what the query itself returns. */
export async function checkPagedQueries(t, options) {
  async function indexAction() {
    const query = queries[this.request.getParam('query')](app.services.db);
    this.helpers.json(await this.helpers.paginate(query, { perPage: 4 }));
  }
  const app = await bootAction(t, indexAction, { resources: { db: options } });
  const { db } = app.services;
  await sql`create table boats (id integer primary key, name varchar(20))`.execute(db);
  await sql`create table trips (id integer primary key, boat integer, name varchar(20))`.execute(db);
  const rows = (length, make) => Array.from({ length }, (_, at) => ({ id: at + 1, ...make(at) }));
  const boats = rows(23, (at) => ({ name: `boat ${at % 9}` }));
  await db.insertInto('boats').values(boats).execute();
  const journeys = rows(41, (at) => ({ boat: (at % 12) + 1, name: `trip ${at % 2}` }));
  await db.insertInto('trips').values(journeys).execute();

  for (const [name, build] of Object.entries(queries)) {
    await t.test(name, async () => {
      const expected = JSON.parse(JSON.stringify(await build(db).execute()));
      const found = [];
      for (let page = 1; page; ) {
        const { body, status } = await app.get(`/?${new URLSearchParams({ query: name, page: String(page) })}`);
        assert.equal(status, 200, JSON.stringify(app.logged.at(-2)));
        const { items, totalItemCount, next } = JSON.parse(body);
        assert.equal(totalItemCount, expected.length);
        found.push(...items);
        page = next;
      }
      assert.deepEqual(found, expected);
    });
  }
  await app.close();
}
