import { CHECKED } from "../drivers/batch.js";
import { NotFoundError, StatusError } from "../errors.js";
import type { Session } from "../session/session.js";
import { idText } from "./ids.js";

const NOT_FOUND_ON_DELETE = 5810;

export async function deleteById(session: Session, className: string, id: unknown): Promise<void> {
  const subject = { className, member: "delete", id: idText(session, id, { className, member: "delete" }) };
  await session.turn(subject, async (turn) => {
    const batch = turn.batch();
    batch.call(className, "%DeleteId", [subject.id], CHECKED);
    const outcome = await turn.attempt(batch);
    if (outcome.error instanceof StatusError && outcome.error.codes[0] === NOT_FOUND_ON_DELETE) {
      throw new NotFoundError("There is no such object.", subject);
    }
    outcome.check();
  });
}
