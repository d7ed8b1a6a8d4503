import { CATALOGUE } from "../core/base/catalogue/all";
import { isRequirement, severityIn, type RequirementId } from "../core/base/catalogue/requirements";
import type { Source } from "../core/base/catalogue/table";
import { REVISIONS } from "../core/base/spec/revisions";
import { TITLES } from "../core/features/checks/titles";
import { describeBehaviour, describeEvidence } from "../core/features/hosts/describe";
import { RESULT_RULES } from "../core/features/hosts/rules/results";
import { SIGN_IN_RULES } from "../core/features/hosts/rules/sign-in";
import { SERVER_RULES } from "../core/features/hosts/rules/sizes";
import { TOOL_RULES } from "../core/features/hosts/rules/tool";
import { escapeText, inlineCode, table } from "../core/features/reference/markdown/escape";
import { bullets, groupBy, page } from "./markdown";
import { MEANINGS } from "./meanings";

const HOST_RULES = [...TOOL_RULES, ...SERVER_RULES, ...RESULT_RULES, ...SIGN_IN_RULES];

const WORDS: Record<string, string> = { ...TITLES, ...MEANINGS };

const FAULTS: Record<Source, string> = {
  server: "Server",
  browser: "Browser",
  network: "Network",
  loupe: "Loupe",
  input: "Input",
};

/** Such as "error from 2025-06-18". The revisions of one severity always follow each other. */
function severitiesOf(id: RequirementId): string {
  const asking = REVISIONS.filter((revision) => severityIn(id, revision));
  const spans = groupBy(asking, (revision) => severityIn(id, revision) ?? "").map(([severity, revisions]) => {
    const [newest, oldest] = [revisions[0], revisions.at(-1)];
    if (revisions.length === REVISIONS.length) return `${severity} in all revisions`;
    if (newest === oldest) return `${severity} in ${newest}`;
    return `${severity} from ${oldest}${newest === REVISIONS[0] ? "" : ` to ${newest}`}`;
  });
  return spans.join("; ");
}

export function findingsPage(): string {
  const rows = [...CATALOGUE]
    .filter(([id]) => Object.hasOwn(WORDS, id))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([id, { severity, source, link }]) => {
      const shown = isRequirement(id) ? severitiesOf(id) : severity;
      const cells = [
        inlineCode(id),
        escapeText(WORDS[id] ?? ""),
        link ? `[${shown}](${link})` : shown,
        source ? FAULTS[source] : "",
      ];
      return { family: id.slice(0, id.indexOf("/")), cells };
    });
  const families = groupBy(rows, ({ family }) => family);
  return page("Findings", [
    "A finding is something wrong or odd that Loupe has seen. Its id never changes, so you can search for it here, give it to `--ignore`, or match it in `--json`.",
    bullets([
      "**Severity** is the usual one. For a rule of the specification, it names the revisions that have the rule, and links to the newest. `probe/` rules are tested by sending a request, and the others by reading the log.",
      "**Fault** says where the cause lies. Input is what you typed or opened. It is blank where that varies, or where nobody is at fault.",
    ]),
    [...families.map(([family]) => `[${family}](#${family})`), "[hosts](#hosts)"].join(" · "),
    ...families.flatMap(([family, members]) => [
      `## ${family}`,
      table([["Id", "Meaning", "Severity", "Fault"], ...members.map(({ cells }) => cells)]),
    ]),
    "## Hosts",
    "These rules say what in a server each host is known to refuse or alter. With an error, the tool fails in that host. With a warning it is degraded, and an info changes no verdict.",
    ...HOST_RULES.flatMap(({ id, title, fix, behaviours }) => [
      `### ${inlineCode(id)}`,
      `**${escapeText(title)}.** ${escapeText(fix)}`,
      bullets(
        behaviours.map(
          (one) =>
            `${escapeText(describeBehaviour(one))} (${one.severity}; [${escapeText(describeEvidence(one))}](${one.link}))`,
        ),
      ),
    ]),
  ]);
}
