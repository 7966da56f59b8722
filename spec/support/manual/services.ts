// The services and tables that the manual's fragments take for granted.
import type {} from 'forecourt/plugins/db';
import type { Generated } from 'kysely';
import type { WishStore } from './names.js';

declare module 'forecourt/kernel' {
  interface Services {
    wishes: WishStore;
    pages: { findByPath(path: string): Promise<{ path: string } | undefined> };
  }
}

declare module 'forecourt/plugins/db' {
  interface Tables {
    users: {
      id: Generated<number>;
      name: Generated<string>;
      email: Generated<string>;
      password: string;
      role: Generated<string>;
    };
    books: { id: Generated<number>; title: string; author: string; finished: boolean };
  }
}
