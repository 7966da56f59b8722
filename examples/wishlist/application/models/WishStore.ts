import { randomUUID } from 'node:crypto';
import type { Services } from 'forecourt';
import type { Tables } from 'forecourt/plugins/db';

export type Wish = Tables['wishes'];

/** `pictureType` is null for a wish with no picture. */
export type ShownWish = Wish & { pictureType: string | null };

export interface List {
  owner: string;
  wishes: ShownWish[];
}

declare module 'forecourt/kernel' {
  interface Services {
    wishes: WishStore;
  }
}

export default class WishStore {
  readonly #db: Services['db'];

  constructor({ db }: Services) {
    this.#db = db;
  }

  /** The query for everybody's wishes, or one person's. */
  all(owner?: string) {
    const query = this.#db
      .selectFrom('wishes')
      .leftJoin('pictures', 'pictures.wish', 'wishes.id')
      .selectAll('wishes')
      .select('pictures.type as pictureType')
      .orderBy('owner')
      .orderBy('title')
      .orderBy('id');
    return owner === undefined ? query : query.where('owner', '=', owner);
  }

  /** Each person's wishes, from one query. */
  async lists(): Promise<List[]> {
    const lists: List[] = [];
    for (const wish of await this.all().execute()) {
      if (lists.at(-1)?.owner !== wish.owner) lists.push({ owner: wish.owner, wishes: [wish] });
      else lists.at(-1)?.wishes.push(wish);
    }
    return lists;
  }

  async count(): Promise<number> {
    const query = this.#db.selectFrom('wishes').select(({ fn }) => fn.countAll<number>().as('count'));
    return (await query.executeTakeFirstOrThrow()).count;
  }

  async find(id: string): Promise<ShownWish | undefined> {
    if (!/^[a-f\d-]{36}$/.test(id)) return undefined;
    return this.all().where('id', '=', id).executeTakeFirst();
  }

  /** Pictures are kept in the database, so that every process of the site has them. */
  async add(fields: Pick<Wish, 'owner' | 'title' | 'note'>, picture?: Blob): Promise<Wish> {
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

  /** Only the one who made a reservation can take it back. */
  async release(id: string, reserver: string): Promise<boolean> {
    const { numUpdatedRows } = await this.#db
      .updateTable('wishes')
      .set({ reserver: null })
      .where('id', '=', id)
      .where('reserver', '=', reserver)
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
