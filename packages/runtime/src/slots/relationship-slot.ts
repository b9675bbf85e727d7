import { inspect } from "node:util";
import type { CacheObject } from "../api/cache-object.js";
import type { Relationship } from "../api/types.js";
import { resultForm } from "../classes/class-info.js";
import { type Batch, CHECKED } from "../drivers/batch.js";
import type { Content, Operand } from "../drivers/driver.js";
import { UsageError } from "../errors.js";
import { incoming } from "../objects/incoming.js";
import { objectState, operandOf } from "../objects/outgoing.js";
import type { Turn } from "../session/turn.js";
import { type ObjectState, stateOf } from "../unit-of-work/object-state.js";
import { type Edge, Slot } from "../unit-of-work/slot.js";
import { reading, sending } from "../values/marshalling.js";
import { isEmpty, textOf, type Wire } from "../values/wire.js";
import { ReferenceSlot } from "./reference-slot.js";

const PAGE_SIZE = 200;

/** The many or children side. It holds no members: they are read a page at a time. */
export class RelationshipSlot extends Slot {
  readonly #relationship: Relationship<CacheObject> & { [inspect.custom](): string } = {
    add: (member) => this.#change(member, "Insert"),
    remove: (member) => this.#change(member, "Remove"),
    count: () => this.#count(),
    toArray: async () => {
      const members: CacheObject[] = [];
      for await (const member of this.#members()) members.push(member);
      return members;
    },
    [Symbol.asyncIterator]: () => this.#members(),
    [inspect.custom]: () => `[many ${this.property.class}]`,
  };

  read(): Relationship<CacheObject> {
    return this.#relationship;
  }

  override edges(): Edge[] {
    const edited = [...this.state.held].filter(([, property]) => property === this.property.name);
    return edited.map(([target]) => ({
      target,
      swizzle: (batch) => {
        const flags = { quiet: true, tolerant: true };
        const relationship = this.#locate(batch);
        batch.call(relationship, "GetAt", [batch.call(relationship, "FindObjectId", [target.id ?? ""], flags)], flags);
      },
    }));
  }

  #locate(batch: Batch): Operand {
    this.state.assertAlive(this.property.name);
    return batch.get(this.state.oref, this.property.name, { quiet: true });
  }

  async #count(): Promise<number> {
    return await this.state.session.turn(this.subject, async (turn) => {
      const batch = turn.batch();
      const count = batch.call(this.#locate(batch), "Count");
      return Number(textOf((await turn.run(batch)).value(count)));
    });
  }

  async #change(value: unknown, method: "Insert" | "Remove"): Promise<void> {
    const { session } = this.state;
    const member = sending(this.subject, () => objectState(session, this.property.class, value));
    await session.turn(this.subject, async (turn) => {
      const batch = turn.batch();
      const relationship = this.#locate(batch);
      // Remove looks for the object among those in memory.
      if (method === "Remove" && member.id !== null) {
        const key = batch.call(relationship, "FindObjectId", [member.id], { quiet: true });
        batch.call(relationship, "GetAt", [key], { quiet: true, tolerant: true });
      }
      const before = batch.call(relationship, "Count");
      batch.call(relationship, method, [operandOf(member, batch)], method === "Insert" ? CHECKED : { quiet: true });
      const after = batch.call(relationship, "Count");
      batch.snapshot(member);
      const outcome = await turn.run(batch);
      if (textOf(outcome.value(before)) === textOf(outcome.value(after))) {
        if (method === "Insert") return;
        throw new UsageError("INVALID_ARGUMENT", "That object is not in this relationship.", this.subject);
      }
      this.state.handle.linked = true;
      if (method === "Insert") this.#join(member);
      else member.holders.set(this.property.name, this.state);
      session.objects.setMoved(member, true);
      member.touch();
    });
  }

  #join(member: ObjectState): void {
    const inverse = member.slotNamed(this.property.inverse);
    if (inverse instanceof ReferenceSlot) inverse.pointAt(this.state);
    else member.holders.set(this.property.name, this.state);
    if (member.handle.touched) member.pin();
  }

  async *#members(): AsyncGenerator<CacheObject> {
    let key: Wire = "";
    do {
      const after: Wire = key;
      const page: { members: CacheObject[]; key: Wire } = await this.state.session.turn(this.subject, (turn) =>
        this.#page(turn, after),
      );
      key = page.key;
      yield* page.members;
    } while (!isEmpty(key));
  }

  async #page(turn: Turn, after: Wire): Promise<{ members: CacheObject[]; key: Wire }> {
    const { session, info } = this.state;
    const { property } = this;
    const catalog = info.generated?.catalog;
    if (property.class && catalog?.has(property.class))
      await session.classes.prepare(await catalog.load(property.class));
    const batch = turn.batch();
    const { shape = "" } = resultForm(property, catalog);
    const { step } = batch.add({ op: "members", target: this.#locate(batch), limit: PAGE_SIZE, after, shape });
    const [orefs, key] = (await turn.run(batch)).results[step] as [Content[], Wire];
    const members = orefs.map((oref) =>
      reading(this.subject, () => incoming(session, property, oref, catalog) as CacheObject),
    );
    for (const member of members) this.#join(stateOf(member));
    return { members, key };
  }
}
