import { type Context, evalToken, Expression, type Token } from 'liquidjs';

/** An expression that evaluates only one of two values. Liquid has no syntax for it, but a tag can put one in a parse tree. */
export class Conditional extends Expression {
  /** Without a `consequent`, a subject that passes the test is itself the result. */
  constructor(
    readonly subject: Token,
    readonly test: (value: unknown) => boolean,
    readonly consequent: Token | undefined,
    readonly alternative: Token,
  ) {
    super([subject, consequent ?? subject, alternative].values());
  }

  override *evaluate(context: Context): Generator<unknown, unknown, unknown> {
    const value = yield evalToken(this.subject, context);
    if (!this.test(value)) return yield evalToken(this.alternative, context);
    return this.consequent ? yield evalToken(this.consequent, context) : value;
  }
}
