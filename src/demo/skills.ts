import { memorySkillFiles, SkillsExtension } from "@modelcontextprotocol/server/ext/skills";
import { AN_HOUR } from "./results";

const SKILL = `---
name: plan-a-night
description: Plans a night of imaging at Thistle Ridge, from the forecast to a queued observation. Use it when someone asks what to photograph, or wants a target scheduled.
metadata:
  version: "1.0"
---

# Plan a night

1. Call \`get_forecast\`. If no hour is under 30% cloud, try \`night: "tomorrow"\`.
2. Find a target with \`search_catalog\`. Skip any south of declination -52°, which never rise here.
3. Choose the telescope and the exposures from \`references/exposures.md\`.
4. Fill in \`assets/plan.json\`, and show it to the user.
5. Once they agree, send it as the arguments of \`schedule_observation\`, and tell them its place in the queue.

The queue is shared. Never call \`clear_queue\` to move a plan forward.
`;

const EXPOSURES = `# Exposures

| Target | Telescope | Filters | Seconds | Frames for each filter |
| --- | --- | --- | --- | --- |
| Galaxy | reflector | luminance | 300 | 12 |
| Small nebula | reflector | h-alpha | 300 | 8 |
| Large nebula | wide-field | h-alpha | 180 | 10 |
| Cluster | refractor | red, green, blue | 60 | 10 |

Halve the seconds for anything brighter than magnitude 5, or its core burns out.
H-alpha works under a bright moon. For the other filters, ask for the moon to be below the horizon.
`;

const PLAN = {
  target: "Orion Nebula",
  telescope: "wide-field",
  exposures: [{ filter: "h-alpha", seconds: 90, count: 10 }],
  conditions: { max_cloud_percent: 30 },
};

/** Undefined where the browser cannot hash the files, which is on plain HTTP away from localhost. */
export const loadSkills = async (): Promise<SkillsExtension | undefined> =>
  crypto.subtle &&
  SkillsExtension.load(
    memorySkillFiles({
      "plan-a-night/SKILL.md": SKILL,
      "plan-a-night/references/exposures.md": EXPOSURES,
      "plan-a-night/assets/plan.json": `${JSON.stringify(PLAN, null, 2)}\n`,
    }),
    { strict: true, cacheHint: AN_HOUR },
  );
