import { KeyRound } from "lucide-react";
import { wantsScope } from "../../../core/client/auth/model";
import { Button } from "../../kit/button";
import { Fold } from "../../kit/section";
import { useSession, useTab } from "../../state/tab/context";
import { ManualLink } from "../../views/manual/manual-link";
import { AuthFindings } from "./auth-findings";
import { SignInButton, WaitingHint } from "./controls";
import { Exceptions } from "./exceptions";
import { Steps } from "./steps";
import { useAuth } from "../../state/tab/use-auth";

export function SignInPanel() {
  const tab = useTab();
  const { challenge, attempt, failed, busy } = useAuth((state) => state);
  const { server, status } = useSession((state) => state);
  const needsScope = challenge && wantsScope(challenge);
  return (
    <section aria-label="Sign-in" className="flex flex-col gap-2 rounded-md border bg-panel p-3">
      <div className="flex flex-wrap items-center gap-2">
        <KeyRound className="text-accent" />
        <p className="grow basis-48 font-medium">
          {needsScope ? "The server wants more access than was granted." : "The server wants a sign-in."}
        </p>
        <ManualLink to="signIn">How this works</ManualLink>
        <SignInButton />
        {!busy && status === "connected" && <Button onClick={() => tab.session.auth.cancel()}>Not now</Button>}
      </div>
      <WaitingHint />
      <AuthFindings />
      {!server && <Exceptions />}
      {!server && attempt && (
        <Fold key={String(!failed)} title="Authorization" startOpen={!!failed}>
          <Steps />
        </Fold>
      )}
    </section>
  );
}
