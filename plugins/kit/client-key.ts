import { isIPv6 } from 'node:net';

/** Returns the key under which to count a client's IP address: an IPv4 address, or an IPv6 subscriber's whole /64. */
export function clientKey(address: string): string {
  if (!isIPv6(address)) return address;
  // A URL gives one spelling: lower case, no leading zeros and no dotted part.
  const canonical = new URL(`http://[${address.replace(/%.*/, '')}]`).hostname.slice(1, -1);
  const [head = [], tail = []] = canonical.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  if (!groups.join(':').startsWith('0:0:0:0:0:ffff:')) return `${groups.slice(0, 4).join(':')}::/64`;
  const halves = groups.slice(6).map((group) => Number.parseInt(group, 16));
  return halves.flatMap((half) => [half >> 8, half & 255]).join('.');
}
