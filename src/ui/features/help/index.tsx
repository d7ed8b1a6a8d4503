import { BookOpen } from "lucide-react";
import { DEMO_ADDRESS } from "../../../core/client/settings/address";
import { onDemand } from "../../kit/on-demand";
import { useView } from "../../state/tab/context";
import type { Feature } from "../../state/tab/feature";
import { MANUAL } from "../../state/tab/manual";

const loadTour = () => import("./tour");
const Tour = onDemand(async () => (await loadTour()).Tour);

const manual = { label: "Read the manual", run: () => void open(MANUAL.start) };

/** Leads to the manual, and through the demo. */
export const help: Feature = {
  wayIn: {
    ...manual,
    icon: BookOpen,
    hint: "First steps, guides and the reference.",
    short: { text: "Help", name: "Help" },
  },
  commands: () => [
    { ...manual, hint: "help" },
    { label: "Take the tour", hint: "help", run: () => void loadTour().then(({ restartTour }) => restartTour()) },
  ],
  Notice: function TourOfDemo() {
    return useView((view) => view.connectedAddress === DEMO_ADDRESS) && <Tour />;
  },
};
