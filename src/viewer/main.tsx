import { createRoot } from "react-dom/client";
import { checks } from "../ui/features/checks";
import { skills } from "../ui/features/skills";
import { tokenCount } from "../ui/features/token-count";
import { validation } from "../ui/features/validation";
import { Boundary } from "../ui/kit/boundary";
import { Waiting } from "../ui/kit/empty";
import { keepFocus } from "../ui/kit/keep-focus";
import { Measured } from "../ui/kit/measured";
import { Offline } from "../ui/kit/offline";
import { Workspace } from "../ui/panes/workspace/workspace";
import { TabContext } from "../ui/state/tab/context";
import type { Feature } from "../ui/state/tab/feature";
import { Features } from "../ui/state/tab/slot";
import { readOwnFile } from "./file";
import { Header } from "./header";
import { openTab } from "./open";
import styles from "./theme.css?inline";
import { verdictsFeature } from "./verdicts";

/** Here the checks are the only way to test, so they need no second row of tabs. */
const findings: Feature = {
  ...checks,
  section: checks.section && { ...checks.section, label: "Findings", group: "use" },
};

const file = readOwnFile();
const features = [skills, ...(file.verdicts ? [verdictsFeature(file.verdicts)] : []), findings, tokenCount, validation];

document.head.append(Object.assign(document.createElement("style"), { textContent: styles }));
document.getElementById("about")?.setAttribute("hidden", "");
createRoot(document.body.appendChild(document.createElement("div"))).render(
  <Offline value>
    <Features value={features}>
      <TabContext value={openTab(file)}>
        <div className="loupe h-dvh" onClickCapture={keepFocus}>
          <Measured width={innerWidth} className="@container flex h-full flex-col">
            <Boundary>
              <Header file={file} />
            </Boundary>
            <main className="flex min-h-0 flex-1 flex-col">
              <Boundary>
                <Workspace idle={<Waiting>Reading the trace…</Waiting>} />
              </Boundary>
            </main>
          </Measured>
        </div>
      </TabContext>
    </Features>
  </Offline>,
);
