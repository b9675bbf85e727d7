import { type Property, resultForm } from "../classes/class-info.js";
import type { Content } from "../drivers/driver.js";
import { sessionOfState } from "../session/session.js";
import type { Turn } from "../session/turn.js";
import { type ObjectState, stateOf } from "../unit-of-work/object-state.js";
import { reading } from "../values/marshalling.js";
import type { Wire } from "../values/wire.js";
import { incoming } from "./incoming.js";

const PAGE_SIZE = 200;

export interface MemberPage {
  readonly members: ObjectState[];
  /** Where to go on from; empty at the end. */
  readonly key: Wire;
}

/** Reads one page of the many or children side of a relationship. */
export async function readMembers(
  turn: Turn,
  owner: ObjectState,
  property: Property,
  after: Wire,
): Promise<MemberPage> {
  const session = sessionOfState(owner);
  const catalog = owner.info.generated?.catalog;
  await session.classes.prepareNamed(catalog, property.class);
  owner.assertReadable(property.name);
  const batch = turn.batch();
  const { shape = "" } = resultForm(property, catalog);
  const target = batch.get(owner.oref, property.name, { quiet: true });
  const { step } = batch.add({ op: "members", target, limit: PAGE_SIZE, after, shape });
  turn.work.markSwizzled(owner);
  const [orefs, key] = (await turn.run(batch)).results[step] as [Content[], Wire];
  const members = orefs.map((oref) =>
    stateOf(reading(owner.subject(property.name), () => incoming(session, property, oref, catalog)) as object),
  );
  return { members: members.filter((member) => member.status === "live"), key };
}
