import { ActionHelper } from 'forecourt';

export default class Paginate extends ActionHelper {
  direct<Item>(items: Item[], size: number): Item[] {
    const page = Number(this.request.getParam('page')) || 1;
    return items.slice((page - 1) * size, page * size);
  }
}
