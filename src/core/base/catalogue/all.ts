// The whole catalogue. What the first screen loads takes only the type from here.
import { REVISIONS } from "../spec/revisions";
import { ADVICE } from "./advice";
import { APPS } from "./apps";
import { BENCH } from "./bench";
import { CHAT } from "./chat";
import { COMMON } from "./common";
import { COMPARE } from "./compare";
import { CONFIG } from "./config";
import { CONTENT } from "./content";
import { DOCTOR } from "./doctor";
import { EMBED } from "./embed";
import { EVALS } from "./evals";
import { EVENTS } from "./events";
import { HOST_FINDINGS } from "./hosts";
import { MODELS } from "./models";
import { NODE } from "./node";
import { OAUTH } from "./oauth";
import { isRequirement, linkIn, REQUIREMENTS, severityIn, type Requirement, type RequirementId } from "./requirements";
import { REFERENCE } from "./reference";
import { SCENARIO } from "./scenario";
import type { Definition, Fact, IdIn } from "./table";
import { TRACE } from "./trace";

export const TABLES = {
  ADVICE,
  APPS,
  BENCH,
  CHAT,
  COMMON,
  COMPARE,
  CONFIG,
  CONTENT,
  DOCTOR,
  EMBED,
  EVALS,
  EVENTS,
  HOST_FINDINGS,
  MODELS,
  NODE,
  OAUTH,
  REFERENCE,
  SCENARIO,
  TRACE,
};

export type FindingId = IdIn<(typeof TABLES)[keyof typeof TABLES]> | RequirementId;

const DEFINITIONS = Object.values(TABLES).flatMap((table) => Object.entries<Definition>(table.definitions));

/** Every finding by its id. A requirement has the link and severity of the newest revision that asks for it. */
export const CATALOGUE = new Map<string, Definition & Partial<Requirement>>(DEFINITIONS);
for (const id of Object.keys(REQUIREMENTS).filter(isRequirement)) {
  const newest = REVISIONS.find((revision) => severityIn(id, revision));
  const definition = CATALOGUE.get(id) ?? { severity: severityIn(id, newest) ?? "info", source: "server", facts: [] };
  CATALOGUE.set(id, { ...definition, ...REQUIREMENTS[id], link: linkIn(id, newest) });
}

const familyOf = (id: string) => id.split("/", 1)[0];

/** A trace may hold an id that this Loupe does not know. All that is known of one is what its whole family shares. */
export function hasFact(id: string, fact: Fact): boolean {
  const own = CATALOGUE.get(id);
  if (own) return own.facts.includes(fact);
  const family = DEFINITIONS.filter(([other]) => familyOf(other) === familyOf(id));
  return family.length > 0 && family.every(([, { facts }]) => facts.includes(fact));
}
