import { onDemand } from "../../kit/on-demand";
import type { Feature } from "../../state/tab/feature";

const Icon = onDemand(async () => (await import("./icon")).Icon);

export const icons: Feature = {
  Icon: (props) => props.owner.icons !== undefined && <Icon {...props} />,
};
