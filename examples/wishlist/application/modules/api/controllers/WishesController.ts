import { ajax, authorize, contexts, NotFoundError, RestController } from 'forecourt';
import { wishFields } from '../../../models/forms.js';
import type { Wish } from '../../../models/WishStore.js';

/** Who has reserved a wish stays a surprise. */
const published = ({ id, owner, title, note }: Wish) => ({ id, owner, title, note });

/** `/api/wishes`, in JSON, or in XML for `?format=xml` or an Accept that prefers it. */
@ajax()
@contexts('json', 'xml', { default: 'json' })
export default class WishesController extends RestController {
  override async indexAction() {
    return { wishes: (await this.exchange.services.wishes.all().execute()).map(published) };
  }

  override async getAction() {
    const wish = await this.exchange.services.wishes.find(this.requireParam('id'));
    if (!wish) throw new NotFoundError('No such wish');
    return { wish: published(wish) };
  }

  @authorize()
  override async postAction() {
    const { services, auth } = this.exchange;
    const fields = await this.helpers.validate.require(wishFields);
    const wish = await services.wishes.add({ ...fields, owner: String((await auth.identity())?.name) });
    this.response.status = 201;
    this.response.setHeader('Location', this.url('api', { module: 'api', controller: 'wishes', id: wish.id }));
    return { wish: published(wish) };
  }
}
