import { ActionHelper } from 'forecourt';

export default class EventStream extends ActionHelper {
  direct(names: string[]): string {
    return names.join(' ~ ');
  }
}
