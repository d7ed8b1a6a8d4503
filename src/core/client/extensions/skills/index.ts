import type { Extension } from "../../protocol/extension";
import { declaresSkills, hasSkills, SKILLS_ID } from "./signs";

/** Agent Skills, served as resources. Only servers declare it. */
export const skills: Extension = {
  id: SKILLS_ID,
  declare: () => undefined,
  examine: async (session, signal) =>
    declaresSkills(session.client.capabilities) ? (await import("./requests")).verifyAll(session, signal) : [],
  review: async (trace) => (hasSkills(trace) ? (await import("./review")).reviewSkills(trace) : []),
};
