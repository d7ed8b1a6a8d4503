import { onDemand } from "../../kit/on-demand";

// Most results are text or JSON, and an embedded card has no room for the rest until it is needed.
export const BinaryPart = onDemand(async () => (await import("./binary-part")).BinaryPart);
export const MessageList = onDemand(async () => (await import("./conversation")).MessageList);
export const RecordsTable = onDemand(async () => (await import("./records-table")).RecordsTable);
export const ErrorContent = onDemand(async () => (await import("./error-content")).ErrorContent);
