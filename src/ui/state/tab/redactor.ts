import { secretsOfSession } from "../../../core/client/session-secrets";
import { addSecretsForTrace } from "../../../core/client/settings/credentials";
import { Redactor } from "../../../core/trace/redact/redactor";
import type { Tab } from "./tab";

/** Knows a tab's secrets: those of every setting that it has connected with, of its sign-in, and of other tabs' sign-ins. */
export function redactorOf({ session, configsUsed, foreignTokens }: Tab): Redactor {
  const known = secretsOfSession(session, configsUsed);
  for (const config of configsUsed) addSecretsForTrace(config, known);
  for (const token of foreignTokens) known.add(token, "token of a sign-in");
  return new Redactor(known);
}
