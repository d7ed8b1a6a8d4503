import { createHash } from "node:crypto";
import { reserved } from "../../src/core/base/spec/revisions";
import { E } from "./talk";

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
  "skills/capability": [E, (t) => list(t), { server: DECLARED }, { server: { ...DECLARED, resources: {} } }],
  "skills/entry": [E, listed, { resources: [] }, {}],
  "skills/format": [E, listed, named("a--b"), named("a-b")],
  "skills/limits": [E, listed, file({ size: 2 ** 24 + 1 }), file({ size: 2 ** 24 })],
  "skills/repeated-name": [E, (t, name) => list(t, {}, named(name)), "a", "b"],
  "skills/get": [E, (t, skill) => [list(t, {}), t.call("skills/get", { uri: URI }, { skill })], named("b"), SKILL],
  "skills/readable": [E, (t, contents) => read(t, {}, contents), [], undefined],
  "skills/size": [E, (t, change) => read(t, change), file({ size: 1 }), {}],
  "skills/digest": [E, (t, change) => read(t, change), file({ digest: `sha256:${"0".repeat(64)}` }), {}],
  "skills/frontmatter": [E, (t, change) => read(t, change), { frontmatter: { ...FRONT, license: "MIT" } }, {}],
  "skills/complete": [E, walked, [URI, "skill://a/more.md"], [URI]],
  "skills/directory": [E, walked, ["skill://a/deep/more.md"], [URI]],
};
