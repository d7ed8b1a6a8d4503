import clsx from "clsx";
import type { SessionState } from "../../../core/client/session-state";

const STATUS = {
  idle: { label: "Not connected", colour: "bg-edge" },
  closed: { label: "Disconnected", colour: "bg-edge" },
  connecting: { label: "Connecting", colour: "bg-warn" },
  reconnecting: { label: "Reconnecting", colour: "bg-warn" },
  connected: { label: "Connected", colour: "bg-ok" },
  failed: { label: "Failed", colour: "bg-bad" },
};

export function StatusDot({ status }: Pick<SessionState, "status">) {
  return <span title={STATUS[status].label} className={clsx("size-2 shrink-0 rounded-full", STATUS[status].colour)} />;
}

export const statusLabel = (status: SessionState["status"]): string => STATUS[status].label;
