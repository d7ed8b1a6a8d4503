import { listAll } from "../../src/core/client/protocol/lists";

/** Lists the skills, as the page does on connecting. Where one is to be loaded, it presses "Verify all". */
export async function exerciseSkills(session, scenario) {
  const { items } = await listAll(session.client, "skills");
  const { SkillReader } = await import("../../src/core/client/extensions/skills/requests");
  if (scenario.includes("verify")) for (const { uri } of items) await new SkillReader(session).verify(uri);
}
