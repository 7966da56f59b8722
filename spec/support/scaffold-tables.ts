import { sql } from 'kysely';

const automaticKey = {
  pdo_sqlite: 'integer primary key',
  pdo_pgsql: 'serial primary key',
  pdo_mysql: 'integer primary key auto_increment',
};

/** Makes tables of the kind that an old application has, with a row in each. */
export async function createOldTables(db, adapter) {
  const name = sql.id;
  await sql`create table tbl_crew (
    crew_no ${sql.raw(automaticKey[adapter])},
    ${name('Full Name')} varchar(12) not null,
    ${name('e-mail')} varchar(80),
    ${name('a.b')} integer,
    ${name('order')} smallint not null default 3,
    active boolean not null default true,
    wage decimal(6, 2),
    starts time,
    password varchar(60),
    photo ${sql.raw(adapter === 'pdo_pgsql' ? 'bytea' : 'blob')},
    extras json,
    joined timestamp not null default current_timestamp
  )`.execute(db);
  await sql`insert into tbl_crew (${name('Full Name')}, password) values ('Real row', 'hush')`.execute(db);
  await sql`create table ports (code varchar(8) primary key, depth integer unique)`.execute(db);
  await sql`insert into ports values ('a/..?b', 7)`.execute(db);
  await sql`create table berths (port varchar(8), foreign key (port) references ports (code))`.execute(db);
  await sql`insert into berths values ('a/..?b')`.execute(db);
}
