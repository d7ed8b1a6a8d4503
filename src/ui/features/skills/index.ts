import { declaresSkills, hasSkills } from "../../../core/client/extensions/skills/signs";
import { onDemand } from "../../kit/on-demand";
import type { Feature } from "../../state/tab/feature";

export const skills: Feature = {
  section: {
    id: "skills",
    label: "Skills",
    group: "use",
    // A trace may lack the handshake that declared them.
    appliesTo: ({ kind, session: { state, trace } }) =>
      declaresSkills(state.getState().server?.capabilities) || (kind === "trace" && hasSkills(trace)),
    Pane: onDemand(async () => (await import("./skills-pane")).SkillsPane),
  },
};
