// The SQLite file that every contender reads.
import { DatabaseSync } from '@photostructure/sqlite';
import { hashPassword } from 'forecourt/plugins/authTable';
import { wishes } from '../site.js';

export const login = { name: 'ada', password: 'a long password' };

/** Fills a new file with one user who can log in, and 20 wishes for each of 50 owners. */
export async function createDatabase(file) {
  const db = new DatabaseSync(file);
  db.exec(`
    pragma journal_mode = wal;
    create table users (id integer primary key, name text unique, password text, role text);
    create table wishes (id integer primary key, owner integer, name text, note text, price integer, reserved integer);
    create index wishes_owner on wishes (owner);
    begin`);
  db.prepare("insert into users values (1, ?, ?, 'member')").run(login.name, await hashPassword(login.password));
  const insert = db.prepare('insert into wishes values (null, ?, ?, ?, ?, ?)');
  for (let owner = 1; owner <= 50; owner++) {
    for (const { name, note, price, reserved } of wishes.page().items)
      insert.run(owner, name, note, price, Number(reserved));
  }
  db.exec('commit');
  db.close();
}
