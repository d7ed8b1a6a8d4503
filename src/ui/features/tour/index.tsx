import { DEMO_ADDRESS } from "../../../core/client/settings/address";
import { onDemand } from "../../kit/on-demand";
import { useView } from "../../state/tab/context";
import type { Feature } from "../../state/tab/feature";

const loadTour = () => import("./tour");
const Tour = onDemand(async () => (await loadTour()).Tour);

/** Leads a newcomer through the demo. */
export const tour: Feature = {
  commands: () => [
    { label: "Take the tour", hint: "help", run: () => void loadTour().then(({ restartTour }) => restartTour()) },
  ],
  Notice: function TourOfDemo() {
    return useView((view) => view.connectedAddress === DEMO_ADDRESS) && <Tour />;
  },
};
