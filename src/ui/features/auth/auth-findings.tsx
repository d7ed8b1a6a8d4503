import { EXCEPTIONS } from "../../../core/client/auth/exceptions";
import type { AuthFinding, Remedy, RemedySetting } from "../../../core/client/auth/model";
import { Button, TextButton } from "../../kit/button";
import { Findings } from "../../kit/findings";
import { useTab } from "../../state/tab/context";
import { applyRemedy, openOAuthSettings, useHasOAuthSettings, useIsSameServer } from "./actions";
import { useAuth } from "../../state/tab/use-auth";

/** A page cannot change its redirect URI. */
const ENTER: Partial<Record<RemedySetting, string>> = {
  clientId: "Enter a client id",
  clientSecret: "Enter the client's secret",
  scopes: "Enter the scopes",
  authorizationServer: "Enter the authorization server",
  tokenEndpoint: "Enter the endpoints",
  idpIssuer: "Enter the identity provider",
  idpClientId: "Enter the provider's client",
  idpClientSecret: "Enter the provider's client",
  idToken: "Enter an ID token",
  workloadToken: "Enter the workload token",
};

const USE: Partial<Record<RemedySetting, string>> = {
  scopes: "Use the other scopes",
  authorizationServer: "Use that authorization server",
};

/** Where there are no settings, there is no bridge either. */
function labelOf(remedy: Remedy, hasSettings: boolean): string | undefined {
  if (remedy.kind === "exception") return EXCEPTIONS[remedy.exception.kind].action;
  if (remedy.kind === "parameter") return `Send ${remedy.name}`;
  if (remedy.kind === "setting" && remedy.value !== undefined) return USE[remedy.name] ?? `Use ${remedy.value}`;
  if (!hasSettings) return undefined;
  return remedy.kind === "bridge" ? "Connect through the bridge" : ENTER[remedy.name];
}

function RemedyButton({ remedy }: { remedy: Remedy }) {
  const tab = useTab();
  const label = labelOf(remedy, useHasOAuthSettings());
  const value = remedy.kind === "exception" ? remedy.exception.value : remedy.kind !== "bridge" && remedy.value;
  if (!useIsSameServer() || !label) return null;
  return (
    <div className="my-1.5 flex flex-wrap items-center gap-x-2 gap-y-1">
      {/* The next stop's button comes up in the same place, where a double click would take it unread. */}
      <Button small onClick={({ detail }) => detail < 2 && applyRemedy(tab, remedy)}>
        {label}
      </Button>
      {value && !label.endsWith(value) && <code className="line-clamp-3 min-w-0 text-xs">{value}</code>}
    </div>
  );
}

/** Why the latest operation failed and what was odd, each with its way on. They are this session's, never a file's. */
export function AuthFindings() {
  const tab = useTab();
  const hasSettings = useHasOAuthSettings();
  const { failed, notes } = useAuth((state) => state);
  const findings: AuthFinding[] = failed ? [{ ...failed.failure.finding, remedy: failed.remedy }, ...notes] : notes;
  return (
    <>
      <Findings
        findings={findings}
        fromServer="From the server or its sign-in provider"
        remedy={({ remedy }) => remedy && <RemedyButton remedy={remedy} />}
        actions={({ evidence: [seq] }) =>
          seq !== undefined && <TextButton onClick={() => tab.showEvent(seq)}>Show in the log</TextButton>
        }
      />
      {failed && hasSettings && (
        <Button className="self-start" onClick={() => openOAuthSettings(tab)}>
          OAuth settings
        </Button>
      )}
    </>
  );
}
