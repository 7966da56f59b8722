import type { Services } from 'forecourt';
import { hashPassword } from 'forecourt/plugins/authTable';

export type User = { name: string; role: 'admin' | 'member' | 'sample' };

declare module 'forecourt/kernel' {
  interface Services {
    users: UserStore;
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

  /** Whether there is no account at all, not even a sample. */
  async isEmpty(): Promise<boolean> {
    return !(await this.#db.selectFrom('users').select('name').limit(1).executeTakeFirst());
  }

  /** Gives nothing if the name is taken. The first real account is the admin's. */
  async add(name: string, password: string): Promise<User | undefined> {
    const hash = await hashPassword(password);
    const real = this.#db.selectFrom('users').select('name').where('role', '!=', 'sample').limit(1);
    return this.#insert({ name, role: (await real.executeTakeFirst()) ? 'member' : 'admin' }, hash);
  }

  /** No password matches an empty hash, so nobody can log in to it. */
  addSample(name: string): Promise<User | undefined> {
    return this.#insert({ name, role: 'sample' }, '');
  }

  async #insert(user: User, hash: string): Promise<User | undefined> {
    try {
      await this.#db
        .insertInto('users')
        .values({ ...user, password: hash })
        .execute();
      return user;
    } catch (error) {
      // Each database words a duplicate key in its own way.
      if (await this.has(user.name)) return undefined;
      throw error;
    }
  }
}
