import { useStore } from "zustand";
import { onDemand } from "../kit/on-demand";
import { useTab } from "../tab/context";

const SignInPanel = onDemand(async () => (await import("./sign-in-panel")).SignInPanel);

/** Nothing, unless the server wants a sign-in. */
export function SignInPrompt() {
  const wanted = useStore(useTab().session.auth.state, ({ challenge }) => challenge !== undefined);
  return wanted && <SignInPanel />;
}
