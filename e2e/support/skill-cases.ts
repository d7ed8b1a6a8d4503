import { createHash } from "node:crypto";
import { reserved } from "../../src/core/base/spec/revisions";
import { V2026_07_28 } from "./talk";

const URI = "skill://a/SKILL.md";
const TEXT = "---\nname: a\ndescription: b\n---\n";
const FRONT = { name: "a", description: "b" };
const FILE = { uri: URI, digest: `sha256:${createHash("sha256").update(TEXT).digest("hex")}`, size: TEXT.length };
const SKILL = { uri: URI, frontmatter: FRONT, resources: [FILE] };
const DECLARED = { extensions: { [reserved("skills")]: {} } };

const list = (t, ...changes) => t.call("skills/list", {}, { skills: changes.map((one) => ({ ...SKILL, ...one })) });
const listed = (t, change) => list(t, change);
const read = (t, change, contents = [{ uri: URI, text: TEXT }]) => [
  list(t, change),
  t.call("resources/read", { uri: URI }, { contents }),
];
const walked = (t, uris) => [
  list(t, {}),
  t.call("resources/directory/read", { uri: "skill://a" }, { resources: uris.map((uri) => ({ uri, name: "n" })) }),
];
const file = (change) => ({ resources: [{ ...FILE, ...change }] });
const named = (name) => ({ uri: `skill://x/${name}/SKILL.md`, frontmatter: { ...FRONT, name }, resources: "dynamic" });

export const SKILL_CASES = {
  "skills/capability": [V2026_07_28, (t) => list(t), { server: DECLARED }, { server: { ...DECLARED, resources: {} } }],
  "skills/entry": [V2026_07_28, listed, { resources: [] }, {}],
  "skills/format": [V2026_07_28, listed, named("a--b"), named("a-b")],
  "skills/limits": [V2026_07_28, listed, file({ size: 2 ** 24 + 1 }), file({ size: 2 ** 24 })],
  "skills/repeated-name": [V2026_07_28, (t, name) => list(t, {}, named(name)), "a", "b"],
  "skills/get": [
    V2026_07_28,
    (t, skill) => [list(t, {}), t.call("skills/get", { uri: URI }, { skill })],
    named("b"),
    SKILL,
  ],
  "skills/readable": [V2026_07_28, (t, contents) => read(t, {}, contents), [], undefined],
  "skills/size": [V2026_07_28, (t, change) => read(t, change), file({ size: 1 }), {}],
  "skills/digest": [V2026_07_28, (t, change) => read(t, change), file({ digest: `sha256:${"0".repeat(64)}` }), {}],
  "skills/frontmatter": [
    V2026_07_28,
    (t, change) => read(t, change),
    { frontmatter: { ...FRONT, license: "MIT" } },
    {},
  ],
  "skills/complete": [V2026_07_28, walked, [URI, "skill://a/more.md"], [URI]],
  "skills/directory": [V2026_07_28, walked, ["skill://a/deep/more.md"], [URI]],
};
