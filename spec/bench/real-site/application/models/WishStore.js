export default class WishStore {
  #db;

  constructor({ db }) {
    this.#db = db;
  }

  ownedBy(owner) {
    return this.#db
      .selectFrom('wishes')
      .select(['id', 'name', 'note', 'price', 'reserved'])
      .where('owner', '=', owner)
      .orderBy('id')
      .limit(20)
      .execute();
  }
}
