import { expect, test } from "vitest";
import { Session } from "../../../core/client/session";
import { DEFAULT_CONFIG } from "../../../core/client/settings/config";
import { redactorOf } from "./redactor";
import { Tab } from "./tab";

test("what leaves a tab masks the token of another tab's sign-in, whatever its shape", () => {
  const tab = new Tab("id", { session: new Session() }, { config: DEFAULT_CONFIG });
  const echo = "You are 7f3a9c-opaque-41";
  expect(redactorOf(tab).redactText(echo)).toBe(echo);
  tab.foreignTokens.add("7f3a9c-opaque-41");
  expect(redactorOf(tab).redactText(echo)).toBe("You are REDACTED");
});
