import { readFileSync } from 'node:fs';
import * as z from 'zod';
import type { Names } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

/** The options of the `maintenance` plugin, which are `resources.maintenance` in the config. */
export interface MaintenanceOptions {
  /** Keeps the site down, whatever the run-time switch says. */
  active?: boolean;
  /** The `Retry-After` header, in seconds. 300 by default. */
  retryAfter?: number;
  /** Plain text for the built-in page and the JSON response. */
  message?: string;
  /** An HTML file to send in place of the built-in page. It is read at boot. */
  page?: string | URL;
  /** An action that renders the 503. If it fails, the page is sent. */
  action?: Partial<Names>;
  /** Clients that may still use the site: addresses, CIDR ranges or `loopback`. */
  allowedAddresses?: string | readonly string[];
  /** Logged-in users with one of these roles may still use the site. */
  allowedRoles?: string | readonly string[];
  /** The file whose presence takes the site down, unless Redis is used. `createApp` sets `data/maintenance.json`. */
  file?: string | URL;
  /** Milliseconds between two reads of the store. 1000 by default. */
  pollInterval?: number;
}

const nonEmptyItems = option.list.transform((all): string | readonly string[] => all.filter(Boolean));

export const maintenanceOptions = z.strictObject({
  active: option.flag.default(false),
  retryAfter: option.positive.default(300),
  message: option.text.default('The site is down for maintenance. Please try again soon.'),
  page: option.file.transform((it) => readFileSync(it, 'utf8')).optional(),
  action: z
    .strictObject({
      module: option.text.default(''),
      controller: option.text.default(''),
      action: option.text.default(''),
    })
    .optional(),
  allowedAddresses: nonEmptyItems.pipe(option.addresses).default([]),
  allowedRoles: nonEmptyItems.pipe(option.list).default([]),
  file: option.path.optional(),
  pollInterval: option.milliseconds.default(1000),
});

export type MaintenanceSettings = z.output<typeof maintenanceOptions>;
