import { readFile } from 'node:fs/promises';
import type { Services } from 'forecourt';

const lists: Record<string, { title: string; note: string; picture: string }[]> = {
  badger: [
    { title: 'A camping lantern', note: 'The far end of the tunnel is very dark.', picture: 'lantern' },
    { title: 'A round teapot', note: 'Big enough for four cups. Any colour but grey.', picture: 'teapot' },
    { title: 'Books about mushrooms', note: 'Second-hand is fine, if they have pictures.', picture: 'books' },
  ],
  otter: [
    { title: 'A red kite', note: 'With a long tail, for windy days by the river.', picture: 'kite' },
    { title: 'A small sailing boat', note: 'Swimming everywhere gets tiring.', picture: 'boat' },
  ],
  puffin: [
    { title: 'A potted cactus', note: 'It has to get by alone while I am at sea.', picture: 'cactus' },
    { title: 'Striped woolly socks', note: 'Extra wide, to fit webbed feet.', picture: 'socks' },
  ],
};

export async function seed(_: Services['db'], { users, wishes }: Services): Promise<void> {
  if (!(await users.isEmpty())) return;
  for (const [owner, list] of Object.entries(lists)) {
    // Another process may be at the same job.
    if (!(await users.addSample(owner))) continue;
    for (const { picture, ...fields } of list) {
      const drawing = await readFile(new URL(`./pictures/${picture}.svg`, import.meta.url), 'utf8');
      await wishes.add({ ...fields, owner }, new Blob([drawing], { type: 'image/svg+xml' }));
    }
  }
}
