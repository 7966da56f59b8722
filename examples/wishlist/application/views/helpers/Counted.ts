import { ViewHelper } from 'forecourt';

/** `{{ 3 | counted: 'wish', 'wishes' }}` */
export default class Counted extends ViewHelper {
  direct(count: number, one: string, many: string): string {
    const { exchange } = this.view;
    const word = exchange?.services.translator.plural(one, many, count, exchange.locale.name);
    return `${count} ${word ?? (count === 1 ? one : many)}`;
  }
}
