import { Controller } from 'forecourt';

export default class IndexController extends Controller {
  indexAction() {
    const { cache, events } = this.exchange.services;
    return { note: cache.recall('berth'), regattas: this.helpers.eventStream(events.upcoming) };
  }

  oldAction() {
    this.forward({ action: 'index' });
  }
}
