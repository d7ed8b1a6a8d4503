// All of the extension that the first screen loads.
import { reserved } from "../../../base/spec/revisions";
import { at, type JsonObject } from "../../../json/value";
import type { Trace } from "../../../trace/trace";

export const SKILLS_ID = reserved("skills");

export const declaresSkills = (capabilities: JsonObject | undefined): boolean =>
  Boolean(at(capabilities, "extensions", SKILLS_ID));

/** Whether a trace has anything to say of skills. */
export const hasSkills = ({ log }: Trace): boolean => log.exchanges.some(({ method }) => method.startsWith("skills/"));
