import { Block, Markup, toSource, toText } from '../../views/markup.js';
import { Collector, readCall } from './collector.js';
import { type Attributes, element, lines, voidElement, withCheckedUrl } from './html.js';
import { nonceForFile, nonceOf } from './nonce.js';

/** Elements for the head, each given as its attributes. */
abstract class ElementCollector extends Collector<Attributes> {
  /** With arguments it adds an element, and with none it renders them all. */
  direct(...args: unknown[]): Markup | undefined {
    const call = readCall(args);
    if (call.clear) this.clear();
    if (call.values.length === 0 && Object.keys(call.others).length === 0) return this.render();
    // A variable that is not set adds nothing.
    if (call.values.length === 0) call.place(this, call.others);
    else if (toText(call.values[0]) !== '') call.place(this, this.itemFor(call.values[0], call.others));
    return undefined;
  }

  render(): Markup {
    return new Markup(lines(this.items.map((item) => this.elementFor(item))));
  }

  /** The request's nonce, if the site has a Content-Security-Policy. */
  protected get nonce(): string | undefined {
    return nonceOf(this.view);
  }

  /** Before HTML5, scripts and styles had to name their type. */
  protected typeUnlessHtml5(type: string): string | undefined {
    return this.view.doctype.endsWith('HTML5') ? undefined : type;
  }

  /** Makes an item from a call's first argument and its attributes. */
  protected abstract itemFor(value: unknown, attributes: Attributes): Attributes;
  /** Renders one item. */
  protected abstract elementFor(item: Attributes): Markup;
}

const mediaOf = ({ media }: Attributes): string =>
  Array.isArray(media) ? media.map(toText).join(',') : toText(media ?? 'screen');
const present = (value: unknown): string | undefined =>
  value === undefined || value === null ? undefined : toText(value);

/** `{% head_meta name: 'description', content: summary %}`, or `{% head_meta 'utf-8' %}` for the charset. */
export class HeadMeta extends ElementCollector {
  /** Replaces only the items of the same kind and key. */
  override set(item: Attributes): void {
    const kind = ['name', 'http-equiv', 'property', 'itemprop'].find((name) => item[name] !== undefined);
    if (kind) this.drop((other) => present(other[kind]) === toText(item[kind]));
    this.append(item);
  }

  // A page has one charset.
  override setAt(index: number, item: Attributes): void {
    if (item.charset !== undefined) this.drop((other) => other.charset !== undefined);
    super.setAt(index, item);
  }

  override prepend(item: Attributes): void {
    if (item.charset !== undefined) this.drop((other) => other.charset !== undefined);
    super.prepend(item);
  }

  protected itemFor(charset: unknown, attributes: Attributes): Attributes {
    return { charset, ...attributes };
  }

  protected elementFor(item: Attributes): Markup {
    return voidElement(this.view, 'meta', item);
  }
}

/** `{% head_link '/site.css' %}` for a stylesheet, or `{% head_link rel: 'icon', href: '/icon.png' %}`. */
export class HeadLink extends ElementCollector {
  protected override identityOf({ rel, href }: Attributes): string | undefined {
    return rel === 'stylesheet' ? present(href) : undefined;
  }

  protected itemFor(href: unknown, attributes: Attributes): Attributes {
    return { rel: 'stylesheet', href, ...attributes };
  }

  protected elementFor(given: Attributes): Markup {
    const item = withCheckedUrl(this.view, given, 'href', /icon/.test(toText(given.rel)));
    const isStylesheet = item.rel === 'stylesheet';
    return voidElement(
      this.view,
      'link',
      isStylesheet
        ? {
            type: this.typeUnlessHtml5('text/css'),
            nonce: nonceForFile(this.view, 'style', item.href),
            ...item,
            media: mediaOf(item),
          }
        : item,
    );
  }
}

/** `{% head_script '/app.js', defer: true %}`, `{% head_script code: '…' %}`, or `{% head_script do %}…{% endhead_script %}`. */
export class ScriptCollector extends ElementCollector {
  protected override identityOf({ src }: Attributes): string | undefined {
    return present(src);
  }

  protected itemFor(value: unknown, attributes: Attributes): Attributes {
    return { [value instanceof Block ? 'code' : 'src']: value, ...attributes };
  }

  protected elementFor({ code, ...given }: Attributes): Markup {
    const attributes = withCheckedUrl(this.view, given, 'src');
    // `<!--` would let a later `<script` hide the closing tag. The escape means `<` in JavaScript and in JSON.
    const body = toSource(code).replace(/<(?=\/script|!--)/gi, '\\u003C');
    return element(
      'script',
      {
        nonce: nonceForFile(this.view, 'script', attributes.src),
        ...attributes,
        type: attributes.type ?? this.typeUnlessHtml5('text/javascript'),
      },
      body,
    );
  }
}

/** `{% head_style 'p { margin: 0 }' %}`, or `{% head_style do %}…{% endhead_style %}`. */
export class HeadStyle extends ElementCollector {
  protected itemFor(css: unknown, attributes: Attributes): Attributes {
    return { css, ...attributes };
  }

  protected elementFor({ css, ...attributes }: Attributes): Markup {
    const body = toSource(css).replace(/<(?=\/style)/gi, '\\3C ');
    return element(
      'style',
      { type: this.typeUnlessHtml5('text/css'), nonce: this.nonce, ...attributes, media: mediaOf(attributes) },
      body,
    );
  }
}
