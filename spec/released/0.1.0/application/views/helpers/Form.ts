import { element, toHtml, ViewHelper } from 'forecourt';

export default class Form extends ViewHelper {
  direct(label: string, { action = '' } = {}) {
    return element('form', { method: 'post', action }, String(element('button', {}, toHtml(label))));
  }
}
