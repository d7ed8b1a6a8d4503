import { offersTasks } from "../../../core/client/extensions/tasks";
import { onDemand } from "../../kit/on-demand";
import type { Feature } from "../../state/tab/feature";
import type { Tab } from "../../state/tab/tab";

const hasTasks = ({ session }: Tab) => offersTasks(session.state.getState().server?.capabilities);

export const tasks: Feature = {
  section: {
    id: "tasks",
    label: "Tasks",
    group: "use",
    appliesTo: hasTasks,
    Pane: onDemand(async () => (await import("./tasks-pane")).TasksPane),
  },
  onServerTab(tab) {
    tab.session.state.subscribe(({ client }, before) => {
      if (!client || client === before.client || !hasTasks(tab)) return;
      // If the code does not load, the section says so.
      import("./remembered").then(
        ({ rememberTasks }) => rememberTasks(tab),
        () => {},
      );
    });
  },
};
