import { element, toHtml, ViewHelper } from 'forecourt';

export default class AuditOutcome extends ViewHelper {
  direct(status) {
    const outcome = status < 400 ? 'done' : status < 500 ? 'refused' : 'failed';
    return element('span', { class: `audit-${outcome}` }, toHtml(`${outcome} (${status})`));
  }
}
