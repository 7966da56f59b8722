// What a fragment in the manual may use without importing it. A block that begins with its path gets none of this.
import type { Readable } from 'node:stream';
import type { Annotation, App, Exchange as RealExchange, Route, Services } from 'forecourt';
import type { PluginFactory } from 'forecourt/kernel';
import type Koa from 'koa';

export { default as assert } from 'node:assert/strict';
export { createHmac, randomUUID } from 'node:crypto';
export { asValue, Controller, createApp, type Exchange, type Identity, NotFoundError } from 'forecourt';
export type { IdentitySource } from 'forecourt/plugins/auth';
export type { Downtime, MaintenanceStore } from 'forecourt/plugins/maintenance';

export interface Wish {
  id: number;
  owner: string;
  title: string;
}
export interface Profile {
  id: number;
}
export interface Price {
  cents: number;
}
export interface Mail {
  to: string;
}
export interface Mailer {
  send(mail: Mail): Promise<void>;
  close(): Promise<void>;
}
export declare class WishStore {
  all(): Promise<Wish[]>;
  find(id: string): Promise<Wish | undefined>;
  add(wish: { title: string; picture?: File }): Promise<Wish>;
}
export declare class AuditLog {
  add(trail: string[], keep: number): void;
}

export declare const app: App;
export declare const exchange: RealExchange;
export declare const acl: Services['acl'];
export declare const root: URL;
export declare const koa: Koa;
export declare const api: { routes(): Koa.Middleware };
export declare function mount(prefix: string, middleware: Koa.Middleware): Koa.Middleware;

export declare const audit: PluginFactory<{ keep?: number }>;
export declare const quota: PluginFactory<{ limit: number }>;
export declare function metered(cost: number): Annotation;
export declare function role(name: string): Annotation;
export declare const oldRoute: Route;

export declare const wish: Wish;
export declare const profile: Profile;
export declare const user: { name: string };
export declare const mailer: Mailer & { verify(): Promise<boolean> };
export declare const worker: { isAlive: boolean };
export declare const csvStream: Readable;
export declare const ratesUrl: string;
export declare const reportsFolder: string;
export declare const secret: string;
export declare function connect(url: string): Promise<Mailer>;
export declare function migrate(db: Services['db']): Promise<void>;
export declare function loadPrices(db: Services['db']): Promise<Price[]>;
export declare function report(prices: Price[]): Promise<void>;
