import { sniffEncoding } from "../../core/decode";
import { activeTab, app } from "../app/app-state";

/** Opens a dropped file if it is a scenario, and says whether it was. */
export async function offerScenario(file: File): Promise<boolean> {
  const bytes = new Uint8Array(await file.slice(0, 65_536).arrayBuffer());
  const head = new TextDecoder(sniffEncoding(bytes).encoding.replace("32", "16")).decode(bytes).replaceAll("\0", "");
  if (!/^(steps|setup):|(?<!\\)"steps"\s*:\s*\[/m.test(head) || /"(jsonrpc|mcpServers)"\s*:/.test(head)) return false;
  await (await import("./draft")).openFile(file);
  const tab = activeTab();
  tab?.view.setState({ section: "scenarios" });
  if (!tab?.session.state.getState().server) {
    const [message, fix] = [`${file.name} is a scenario.`, "Connect to a server to see and run it."];
    app.setState({ notices: [{ id: "scenario/opened", severity: "info", message, fix, evidence: [] }] });
  }
  return true;
}
