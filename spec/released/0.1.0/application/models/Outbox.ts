export default class Outbox {
  readonly letters: string[] = [];

  post(letter: string): number {
    return this.letters.push(letter);
  }
}
