import { ViewHelper } from 'forecourt';

/** `{{ 3 | counted: 'wish', 'wishes' }}` */
export default class Counted extends ViewHelper {
  direct(count: number, one: string, many: string): string {
    return `${count} ${count === 1 ? one : many}`;
  }
}
