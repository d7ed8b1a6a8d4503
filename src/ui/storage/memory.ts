import { tryParseJson } from "../../core/json/parse";
import { printJson } from "../../core/json/print";
import type { Json } from "../../core/json/value";
import { maskAddress, withoutSecretMembers } from "../../core/secrets";
import type { Memory, SavedCall } from "../tab/memory";
import { records } from "./records";
import { shapedLike } from "./shaped";

/** Larger values, such as a picked file, would soon fill the 5 MB that a browser allows. */
const MAX_VALUES_LENGTH = 100_000;

type StoredCall = { name: string; args: string };

const serverKey = (address: string) => encodeURIComponent(maskAddress(address.trim()));

/** What was typed for one server's tools, in lasting storage. Values are kept as JSON text, so numbers stay whole. */
export function storedMemory(address: string, keepSecrets: boolean): Memory {
  const key = (kind: string, item: string) => `${kind}/${serverKey(address)}/${item}`;
  const print = (value: Json) => printJson(keepSecrets ? value : withoutSecretMembers(value));
  return {
    values: (item) => tryParseJson(String(records.read(key("values", item)))),
    remember(item, value) {
      const text = print(value);
      if (text === "{}" || text.length > MAX_VALUES_LENGTH) records.remove(key("values", item));
      else records.write(key("values", item), text);
    },
    calls(item) {
      const stored = records.read(key("calls", item));
      const calls = Array.isArray(stored) ? stored.map((call) => shapedLike({ name: "", args: "" }, call)) : [];
      return calls
        .filter(({ name }) => name !== "")
        .map(({ name, args }): SavedCall => ({ name, args: tryParseJson(args) ?? {} }));
    },
    saveCalls: (item, calls) =>
      records.write(
        key("calls", item),
        calls.map(({ name, args }): StoredCall => ({ name, args: print(args) })),
      ),
  };
}

const itemsOf = (kind: string, address: string) => {
  const start = `${kind}/${serverKey(address)}/`;
  return records.keys(start).map((key) => key.slice(start.length));
};

/** Writes everything again without its secrets, once the user no longer wants them kept. */
export function scrubMemory(address: string): void {
  const memory = storedMemory(address, false);
  for (const item of itemsOf("values", address)) memory.remember(item, memory.values(item) ?? {});
  for (const item of itemsOf("calls", address)) memory.saveCalls(item, memory.calls(item));
}

export function forgetMemory(address: string): void {
  for (const kind of ["values", "calls"]) records.keys(`${kind}/${serverKey(address)}/`).forEach(records.remove);
}
