import { randomUUID } from 'node:crypto';
import type { Services } from 'forecourt';

export interface Wish {
  id: string;
  owner: string;
  title: string;
  note: string;
  reserver: string | null;
}

declare module 'forecourt/kernel' {
  interface Services {
    wishes: WishStore;
  }
}

declare module 'forecourt/plugins/db' {
  interface Tables {
    wishes: Wish;
    pictures: { wish: string; type: string; bytes: Uint8Array };
  }
}

export default class WishStore {
  readonly #db: Services['db'];

  constructor({ db }: Services) {
    this.#db = db;
  }

  all(owner?: string): Promise<Wish[]> {
    const query = this.#db.selectFrom('wishes').selectAll().orderBy('owner').orderBy('title');
    return (owner === undefined ? query : query.where('owner', '=', owner)).execute();
  }

  async count(): Promise<number> {
    const query = this.#db.selectFrom('wishes').select(({ fn }) => fn.countAll().as('count'));
    return Number((await query.executeTakeFirstOrThrow()).count);
  }

  async find(id: string): Promise<Wish | undefined> {
    if (!/^[a-f\d-]{36}$/.test(id)) return undefined;
    return this.#db.selectFrom('wishes').selectAll().where('id', '=', id).executeTakeFirst();
  }

  /** Pictures are kept in the database, so that every process of the site has them. */
  async add(fields: Pick<Wish, 'owner' | 'title' | 'note'>, picture?: File): Promise<Wish> {
    const wish = { ...fields, id: randomUUID(), reserver: null };
    const row = picture && { wish: wish.id, type: picture.type, bytes: Buffer.from(await picture.arrayBuffer()) };
    await this.#db.transaction().execute(async (db) => {
      await db.insertInto('wishes').values(wish).execute();
      if (row) await db.insertInto('pictures').values(row).execute();
    });
    return wish;
  }

  pictureOf(id: string): Promise<{ type: string; bytes: Uint8Array } | undefined> {
    return this.#db.selectFrom('pictures').select(['type', 'bytes']).where('wish', '=', id).executeTakeFirst();
  }

  async hasPicture(id: string): Promise<boolean> {
    return (
      (await this.#db.selectFrom('pictures').select('wish').where('wish', '=', id).executeTakeFirst()) !== undefined
    );
  }

  /** One statement, so that of two friends only one can succeed. Nobody reserves their own wish. */
  async reserve(id: string, reserver: string): Promise<boolean> {
    const { numUpdatedRows } = await this.#db
      .updateTable('wishes')
      .set({ reserver })
      .where('id', '=', id)
      .where('owner', '!=', reserver)
      .where('reserver', 'is', null)
      .executeTakeFirst();
    return numUpdatedRows > 0;
  }

  async remove(id: string): Promise<void> {
    await this.#db.transaction().execute(async (db) => {
      await db.deleteFrom('pictures').where('wish', '=', id).execute();
      await db.deleteFrom('wishes').where('id', '=', id).execute();
    });
  }
}
