declare module 'forecourt/kernel' {
  interface Services {
    wishes: WishStore;
  }
}

export interface Wish {
  id: string;
  title: string;
  note: string;
}

/** Keeps the wishes in memory, so a restart brings back the samples. */
export default class WishStore {
  readonly #wishes = new Map<string, Wish>();
  #lastId = 0;

  constructor() {
    this.add({ title: 'A cast-iron pan', note: '26 cm, with a lid if there is one.' });
    this.add({ title: 'Walking socks', note: 'Wool, size 42. Any colour but beige.' });
    this.add({ title: 'A day on a sailing boat', note: '' });
  }

  all(): Wish[] {
    return [...this.#wishes.values()];
  }

  find(id: string): Wish | undefined {
    return this.#wishes.get(id);
  }

  add(fields: Omit<Wish, 'id'>): Wish {
    const wish = { ...fields, id: String(++this.#lastId) };
    this.#wishes.set(wish.id, wish);
    return wish;
  }

  remove(id: string): void {
    this.#wishes.delete(id);
  }
}
