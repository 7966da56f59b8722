import { randomUUID } from 'node:crypto';
import { ActionHelper, ViewHelper } from '../../../helpers/index.js';
import { serialize } from './serialize.js';
import type { Session, SessionNamespace } from './session.js';

const flashNamespace = (session: Session, namespace: string): SessionNamespace =>
  session.namespace(`FlashMessenger:${namespace}`);

async function takeMessages<Message>(box: SessionNamespace): Promise<Message[]> {
  const messages: Message[] = [];
  for (const key of await box.keys()) {
    messages.push((await box.get(key)) as Message);
    await box.delete(key);
  }
  return messages;
}

/** The `flashMessenger` action helper. It keeps messages in the session until a later page reads them. */
export class FlashMessenger extends ActionHelper {
  /** Adds a message. This is what calling the helper as a function does. */
  direct(message: unknown, namespace?: string): Promise<void> {
    return this.addMessage(message, namespace);
  }

  /** Stores a message until it is read. */
  async addMessage(message: unknown, namespace = 'default'): Promise<void> {
    // Checked here, as the session's own error would name a random key.
    serialize(message, 'The flash message');
    // Each message has its own key, so that overlapping requests lose no message.
    return flashNamespace(this.exchange.session, namespace).set(randomUUID(), message);
  }

  /** Returns whether there are unread messages, without removing them. */
  async hasMessages(namespace = 'default'): Promise<boolean> {
    return (await flashNamespace(this.exchange.session, namespace).keys()).length > 0;
  }

  /** Returns the messages, oldest first, and removes them. */
  getMessages<Message = string>(namespace = 'default'): Promise<Message[]> {
    return takeMessages(flashNamespace(this.exchange.session, namespace));
  }
}

/** `{% assign messages = 'default' | flash_messages %}` returns the flash messages, and removes them. */
export class FlashMessages extends ViewHelper {
  /** Returns the messages of a namespace, oldest first, and removes them. */
  async direct(namespace?: string): Promise<unknown[]> {
    const { exchange } = this.view;
    return exchange ? takeMessages(flashNamespace(exchange.session, namespace || 'default')) : [];
  }
}
