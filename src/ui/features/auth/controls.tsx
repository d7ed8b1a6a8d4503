import { allows, EXCEPTIONS } from "../../../core/client/auth/exceptions";
import { Button, TextButton } from "../../kit/button";
import { Fold } from "../../kit/section";
import { useTab, useView } from "../../state/tab/context";
import { applyRemedy, openOAuthSettings, signIn, useHasOAuthSettings, useIsSameServer } from "./actions";
import { useAuth } from "../../state/tab/use-auth";

/** Starts a sign-in. While it waits for the user, offers its page as a link, which no popup blocker stops. */
export function SignInButton() {
  const tab = useTab();
  const { busy, attempt } = useAuth((all) => all);
  if (!busy) {
    return (
      <Button look="primary" data-command="Sign in" onClick={() => void signIn(tab)}>
        Sign in
      </Button>
    );
  }
  return (
    <>
      <span role="status" className="text-muted">
        {attempt?.url ? (
          <>
            Waiting for you at {new URL(attempt.url).host}.{" "}
            <a href={attempt.url} target="_blank" rel="noopener noreferrer" className="text-accent underline">
              Open the sign-in page
            </a>
          </>
        ) : (
          "Signing in…"
        )}
      </span>
      <Button onClick={() => tab.session.auth.stop()}>Cancel</Button>
    </>
  );
}

/** A provider that refuses on its own page never redirects, so no finding can offer the way on. */
export function WaitingHint() {
  const tab = useTab();
  const { busy, attempt, authorizationServer = "" } = useAuth((all) => all);
  const oauth = useView(({ config }) => config.oauth);
  const exception = { kind: "omit-resource", value: authorizationServer } as const;
  const hasSettings = useHasOAuthSettings();
  const canOmit = useIsSameServer() && oauth.grant === "code" && !allows(oauth, exception);
  if (!busy || !attempt?.url) return null;
  function changeSettings() {
    tab.session.auth.stop();
    openOAuthSettings(tab);
  }
  return (
    <Fold title="Does the sign-in page show an error?">
      {canOmit && (
        <>
          <p>
            If it is about the resource or an unknown service, make an exception for {authorizationServer}.{" "}
            {EXCEPTIONS[exception.kind].cost}
          </p>
          <Button small className="self-start" onClick={() => applyRemedy(tab, { kind: "exception", exception })}>
            {EXCEPTIONS[exception.kind].action}
          </Button>
        </>
      )}
      <p>
        If it is about the redirect URI, register{" "}
        <code className="wrap-anywhere">{tab.session.auth.front?.redirectUri}</code> there.
        {hasSettings && (
          <>
            {" "}
            For the client, scopes or audience, <TextButton onClick={changeSettings}>change the settings</TextButton>.
          </>
        )}
      </p>
    </Fold>
  );
}
