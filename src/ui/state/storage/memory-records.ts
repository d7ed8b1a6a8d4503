import { percentDecoded } from "../../../core/base/text";
import { addressOutline, type SecretClues } from "../../../core/secrets";
import { records } from "./records";

export type Kind = "values" | "calls";

/**
 * The records of one server. A key holds the address and the item as they were masked when it was written, and an
 * earlier release masked less. So keys are compared by what is left of them once all secrets are out.
 */
export function recordsOf(kind: Kind, address: string, { known }: SecretClues = {}) {
  const outline = addressOutline(address, known);
  const all = records.keys(`${kind}/`).map((key) => {
    const [, server = "", item = ""] = /^\w+\/([^/]*)\/(.*)$/s.exec(key) ?? [];
    return { key, server: percentDecoded(server), item };
  });
  const servers = [...new Set(all.map(({ server }) => server))].filter((one) => addressOutline(one, known) === outline);
  const isAsTyped = ({ server }: { server: string }) => Number(server === address.trim());
  return all.filter(({ server }) => servers.includes(server)).toSorted((a, b) => isAsTyped(b) - isAsTyped(a));
}

export function forgetMemory(address: string): void {
  for (const { key } of [...recordsOf("values", address), ...recordsOf("calls", address)]) records.remove(key);
}
