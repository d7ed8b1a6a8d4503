import { Button } from "../kit/button";
import { EMBEDDED } from "../kit/lean";
import { useSession, useTab } from "../tab/context";
import { LinkedFindings } from "../tab/linked-findings";
import { useAuth } from "./use-auth";

/** Starts a sign-in. While it waits for the user, offers its page as a link, which no popup blocker stops. */
export function SignInButton() {
  const tab = useTab();
  const { auth, state } = tab.session;
  const { busy, attempt } = useAuth((all) => all);
  async function signIn() {
    const failure = await auth.signIn();
    if (!failure && state.getState().status !== "connected") await tab.connect();
  }
  if (!busy) {
    return (
      <Button look="primary" data-command="Sign in" onClick={() => void signIn()}>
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
      <Button onClick={() => auth.stop()}>Cancel</Button>
    </>
  );
}

/** Why the latest operation failed, with the ways out. */
export function AuthFailure() {
  const tab = useTab();
  const failure = useAuth(({ failed }) => failed?.failure);
  const isShown = useSession((state) => state.failure === failure);
  if (!failure) return null;
  return (
    <>
      {!isShown && <LinkedFindings findings={[failure.finding]} />}
      <div className="flex flex-wrap gap-2">
        {!EMBEDDED && failure.finding.id.startsWith("cors/") && (
          <Button onClick={() => tab.connectThroughBridge()}>Connect through the bridge</Button>
        )}
        {!EMBEDDED && (
          <Button onClick={() => tab.view.setState({ settingsOpen: true, settingsPage: "oauth" })}>
            OAuth settings
          </Button>
        )}
      </div>
    </>
  );
}
