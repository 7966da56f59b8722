import type { Services } from 'forecourt';
import { hashPassword } from 'forecourt/plugins/authTable';

declare module 'forecourt/kernel' {
  interface Services {
    users: UserStore;
  }
}

declare module 'forecourt/plugins/db' {
  interface Tables {
    users: { name: string; password: string; role: string };
  }
}

export default class UserStore {
  readonly #db: Services['db'];

  constructor({ db }: Services) {
    this.#db = db;
  }

  async has(name: string): Promise<boolean> {
    if (!/^[a-z\d]+$/.test(name)) return false;
    return (
      (await this.#db.selectFrom('users').select('name').where('name', '=', name).executeTakeFirst()) !== undefined
    );
  }

  /** Gives nothing if the name is taken. The first account is the admin's. */
  async add(name: string, password: string): Promise<{ name: string; role: string } | undefined> {
    const hash = await hashPassword(password);
    const isFirst = !(await this.#db.selectFrom('users').select('name').limit(1).executeTakeFirst());
    const user = { name, role: isFirst ? 'admin' : 'member' };
    try {
      await this.#db
        .insertInto('users')
        .values({ ...user, password: hash })
        .execute();
      return user;
    } catch (error) {
      // Each database words a duplicate key in its own way.
      if (await this.has(name)) return undefined;
      throw error;
    }
  }
}
