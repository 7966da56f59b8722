// Tokens that no source spells out. Each has the place of the token that it stands for, so errors keep theirs.
import { Expression, type FilteredValueToken, type LiteralToken, Token, TokenKind } from 'liquidjs';

export type FilterToken = FilteredValueToken['filters'][number];

/** liquidjs exports few of its token classes, and tells tokens apart by their `kind`. */
class MadeToken extends Token {}

function make<Made extends Token>(kind: TokenKind, place: Token, fields: object): Made {
  return Object.assign(new MadeToken(kind, place.input, place.begin, place.end, place.file), fields) as Made;
}

export const literal = (place: Token, content: unknown): LiteralToken => make(TokenKind.Literal, place, { content });

export const filterToken = (place: Token, name: string, args: FilterToken['args'] = []): FilterToken =>
  make(TokenKind.Filter, place, { name, args });

export const group = (place: Token, initial: Expression, filters: FilterToken[] = []): FilteredValueToken =>
  make(TokenKind.FilteredValue, place, { initial, filters });

export const expressionOf = (...tokens: Token[]): Expression => new Expression(tokens.values());

/** `(input | name: args)` */
export const filtered = (input: Token, name: string, ...args: Token[]): FilteredValueToken =>
  group(input, expressionOf(input), [filterToken(input, name, args as FilterToken['args'])]);

export const path = (place: Token, variable: Token | undefined, props: Token[]): Token =>
  make(TokenKind.PropertyAccess, place, { variable, props });
