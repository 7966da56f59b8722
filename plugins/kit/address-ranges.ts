import { BlockList, isIP } from 'node:net';

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

export function isAddressRange(text: string): boolean {
  const [, address = '', bits = '0'] = /^([^/]+)(?:\/(\d+))?$/.exec(text) ?? [];
  return text === 'loopback' || (isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128));
}

/**
 * Returns a function that tests an IP address against addresses, CIDR ranges and `loopback`. An IPv4-mapped address
 * matches IPv4 ranges.
 */
export function addressMatcher(ranges: readonly string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const range of ranges.flatMap((it) => (it === 'loopback' ? ['127.0.0.0/8', '::1'] : it))) {
    const [address = '', bits] = range.split('/');
    if (bits) list.addSubnet(address, Number(bits), familyOf(address));
    else list.addAddress(address, familyOf(address));
  }
  return (address) => isIP(address) !== 0 && list.check(address, familyOf(address));
}
