import { randomUUID } from 'node:crypto';
import { ActionHelper, ViewHelper } from '../../../helpers/index.js';
import { serialize } from './json.js';
import type { Session, SessionNamespace } from './session.js';

const boxOf = (session: Session, namespace: string): SessionNamespace =>
  session.namespace(`FlashMessenger:${namespace}`);

async function take<Message>(box: SessionNamespace): Promise<Message[]> {
  const messages: Message[] = [];
  for (const key of await box.keys()) {
    messages.push((await box.get(key)) as Message);
    await box.delete(key);
  }
  return messages;
}

/** Messages that wait in the session until they are read. */
export class FlashMessenger extends ActionHelper {
  direct(message: unknown, namespace?: string): Promise<void> {
    return this.addMessage(message, namespace);
  }

  async addMessage(message: unknown, namespace = 'default'): Promise<void> {
    // Checked here, as the session's own error would name a random key.
    serialize(message, 'The flash message');
    // A key for each, so that overlapping requests lose none.
    return boxOf(this.exchange.session, namespace).set(randomUUID(), message);
  }

  async hasMessages(namespace = 'default'): Promise<boolean> {
    return (await boxOf(this.exchange.session, namespace).keys()).length > 0;
  }

  /** Gives the messages, oldest first, and removes them. */
  getMessages<Message = string>(namespace = 'default'): Promise<Message[]> {
    return take(boxOf(this.exchange.session, namespace));
  }
}

/** `{% assign messages = 'default' | flash_messages %}` gives the messages, and removes them. */
export class FlashMessages extends ViewHelper {
  async direct(namespace?: string): Promise<unknown[]> {
    const { exchange } = this.view;
    return exchange ? take(boxOf(exchange.session, namespace || 'default')) : [];
  }
}
