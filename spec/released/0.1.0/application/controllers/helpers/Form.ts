import { ActionHelper } from 'forecourt';

export default class Form extends ActionHelper {
  direct(...names: string[]): string[] {
    return names.map((name) => this.request.getParam(name) ?? '');
  }
}
