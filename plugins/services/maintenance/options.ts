import { readFileSync } from 'node:fs';
import * as z from 'zod';
import type { Names } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

export interface MaintenanceOptions {
  /** Keeps the site down, whatever the run-time switch says. */
  active?: boolean;
  /** In seconds. 300 by default. */
  retryAfter?: number;
  /** Plain text for the built-in page and the JSON answer. */
  message?: string;
  /** An HTML file to answer with. It is read at boot. */
  page?: string | URL;
  /** An action to answer with. The page stands in if it fails. */
  action?: Partial<Names>;
  /** Addresses, CIDR ranges or `loopback`. */
  allowedAddresses?: string | readonly string[];
  allowedRoles?: string | readonly string[];
  /** Holds the switch, unless Redis does. `createApp` gives `data/maintenance.json` beside the application's folder. */
  file?: string | URL;
  /** Milliseconds between two reads of the store. 1000 by default. */
  pollInterval?: number;
}

const items = option.list.transform((all): string | readonly string[] => all.filter(Boolean));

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
  allowedAddresses: items.pipe(option.addresses).default([]),
  allowedRoles: items.pipe(option.list).default([]),
  file: option.path.optional(),
  pollInterval: option.milliseconds.default(1000),
});

export type MaintenanceSettings = z.output<typeof maintenanceOptions>;
