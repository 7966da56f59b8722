import type { Services } from 'forecourt';
import { hashPassword } from 'forecourt/plugins/authTable';

export type User = { id: string; name: string; role: 'admin' | 'member' | 'sample' };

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

  /** Returns the id and address of a user who gave one. */
  async withAddress(name: string): Promise<{ id: string; email: string } | undefined> {
    const user = await this.#db.selectFrom('users').select(['id', 'email']).where('name', '=', name).executeTakeFirst();
    return user?.id && user.email ? { id: user.id, email: user.email } : undefined;
  }

  /** Whether there is no account at all, not even a sample. */
  async isEmpty(): Promise<boolean> {
    return !(await this.#db.selectFrom('users').select('name').limit(1).executeTakeFirst());
  }

  /** Gives nothing if the name is taken. The first real account is the admin's. */
  async add(name: string, password: string, email?: string): Promise<User | undefined> {
    const hash = await hashPassword(password);
    const real = this.#db.selectFrom('users').select('name').where('role', '!=', 'sample').limit(1);
    return this.#insert({ id: name, name, role: (await real.executeTakeFirst()) ? 'member' : 'admin' }, hash, email);
  }

  /** No password matches an empty hash, so nobody can log in to it. */
  addSample(name: string): Promise<User | undefined> {
    return this.#insert({ id: name, name, role: 'sample' }, '');
  }

  async #insert(user: User, hash: string, email?: string): Promise<User | undefined> {
    try {
      await this.#db
        .insertInto('users')
        .values({ ...user, password: hash, email })
        .execute();
      return user;
    } catch (error) {
      // Each database words a duplicate key in its own way.
      if (await this.has(user.name)) return undefined;
      throw error;
    }
  }
}
