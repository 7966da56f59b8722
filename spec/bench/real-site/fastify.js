// The real page, written the usual way on Fastify.
import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import cookie from '@fastify/cookie';
import session from '@fastify/session';
import view from '@fastify/view';
import { DatabaseSync } from '@photostructure/sqlite';
import { Eta } from 'eta';
import { Kysely, SqliteDialect } from 'kysely';
import { escape, truncate } from '../site.js';
import WishStore from './application/models/WishStore.js';

const menu = [
  { label: 'Home', href: '/' },
  { label: 'Wishes', href: '/wishes' },
  { label: 'Friends', href: '/friends' },
  { label: 'Account', href: '/account' },
  { label: 'Help', href: '/help' },
];

/** The least that a query can cost: one statement, prepared at the start. */
export function preparedStore(database) {
  const select = database.prepare(
    'select id, name, note, price, reserved from wishes where owner = ? order by id limit 20',
  );
  return { ownedBy: (owner) => select.all(owner) };
}

/** The model that Forecourt runs, on kysely's own SQLite dialect. Statements are reused, as Forecourt reuses them. */
export function kyselyStore(database) {
  const statements = new Map();
  const prepare = (sql) => {
    if (!statements.has(sql)) statements.set(sql, database.prepare(sql));
    return { reader: true, all: (values) => statements.get(sql).all(...values) };
  };
  return new WishStore({ db: new Kysely({ dialect: new SqliteDialect({ database: { prepare } }) }) });
}

export async function addRealSite(app, storeOf) {
  const database = new DatabaseSync(process.env.DATABASE);
  const wishes = storeOf(database);
  await app.register(cookie);
  // By default the plugin would save the session and set its cookie on every request, which Forecourt does not do.
  await app.register(session, {
    secret: randomBytes(32).toString('hex'),
    cookie: { secure: false },
    rolling: false,
    saveUninitialized: false,
  });
  await app.register(view, {
    engine: { eta: new Eta({ autoTrim: false, escapeFunction: escape }) },
    root: fileURLToPath(new URL('./eta', import.meta.url)),
    defaultContext: { site: 'One list', menu, truncate },
  });

  // The login is not measured, so it checks no password.
  app.post('/auth/login', (request, reply) => {
    const user = database.prepare('select id, name, role from users where name = ?').get(request.body.name);
    request.session.set('user', { ...user });
    request.session.set('currency', 'EUR');
    reply.redirect('/wishes', 303);
  });

  const requireLogin = (request, reply, done) => {
    if (request.session.get('user')) done();
    else reply.redirect('/auth/login');
  };
  app.get('/wishes', { preHandler: requireLogin }, async (request, reply) => {
    const [user, currency] = [request.session.get('user'), request.session.get('currency')];
    return reply.viewAsync('wishes', { user, currency, path: request.url, wishes: await wishes.ownedBy(user.id) });
  });
}
