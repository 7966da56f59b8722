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

  async add(fields: Pick<Wish, 'owner' | 'title' | 'note'>): Promise<Wish> {
    const wish = { ...fields, id: randomUUID(), reserver: null };
    await this.#db.insertInto('wishes').values(wish).execute();
    return wish;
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
    await this.#db.deleteFrom('wishes').where('id', '=', id).execute();
  }
}
