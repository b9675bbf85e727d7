import type { ServerProcess } from "../../engine/process.js";
import type { Right } from "../../settings/options.js";
import type { Prepared } from "../execution/prepared.js";
import { SqlFailure } from "../failures.js";

/** Refuses the statement to a user who lacks the right: now, or with the doubt `late-privileges` when it runs. */
export function needing(right: Right, { namespace: { settings } }: ServerProcess, prepared: Prepared): Prepared {
  if (!settings.denied.includes(right)) return prepared;
  const refuse = (): never => {
    throw new SqlFailure(-99, `User ${settings.user} is not privileged for the operation`);
  };
  return settings.contrary.has("late-privileges") ? { ...prepared, execute: refuse } : refuse();
}
