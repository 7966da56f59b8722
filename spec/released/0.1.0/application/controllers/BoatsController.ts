import { authorize, Controller, contexts, methods, NotFoundError } from 'forecourt';

export default class BoatsController extends Controller {
  readonly #db;
  readonly #mail;

  constructor({ db, mail }) {
    super();
    this.#db = db;
    this.#mail = mail;
  }

  async indexAction() {
    const boats = await this.#db.selectFrom('boats').select(['id', 'name', 'afloat']).orderBy('id').execute();
    return { boats: this.helpers.paginate(boats, 2), total: boats.length };
  }

  @contexts('json')
  async showAction() {
    const boat = await this.#db
      .selectFrom('boats')
      .select(['id', 'name', 'afloat', 'launched'])
      .where('id', '=', Number(this.requireParam('id')))
      .executeTakeFirst();
    if (!boat) throw new NotFoundError('No such boat');
    return { boat };
  }

  @authorize()
  @methods('POST')
  async addAction() {
    const [name] = this.helpers.form('name');
    const { insertId } = await this.#db
      .insertInto('boats')
      .values({ name, afloat: true, launched: new Date('2020-02-29T12:00:00Z') })
      .executeTakeFirst();
    await this.helpers.flashMessenger(`Added ${name}, and sent letter ${this.#mail.post(name)}.`);
    this.helpers.redirector.gotoRoute('boat', { id: String(insertId) }, { status: 303 });
  }
}
