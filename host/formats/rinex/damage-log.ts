const MESSAGES_KEPT = 5;

/** Counts the damaged places of a file. It keeps few messages, since a file may be all damage. */
export class DamageLog {
  count: number = 0;
  readonly first: string[] = [];

  add(message: string): void {
    if (++this.count <= MESSAGES_KEPT) this.first.push(message);
  }
}
