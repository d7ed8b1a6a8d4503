import { tryParseJson } from "../../../core/json/parse";
import { printJson } from "../../../core/json/print";
import type { Json } from "../../../core/json/value";
import { maskAddress, maskText, withoutSecretMembers, type SecretClues } from "../../../core/secrets";
import { secretsOfSettings } from "../../../core/client/settings/credentials";
import type { Memory, SavedCall } from "../tab/memory";
import { recordsOf, type Kind } from "./memory-records";
import { records } from "./records";
import { savedServers } from "./servers";
import { shapedLike } from "./shaped";

/** Larger values, such as a picked file, would soon fill the 5 MB that a browser allows. */
const MAX_VALUES_LENGTH = 100_000;

type StoredCall = { name: string; args: string };

function readCalls(key: string): SavedCall[] {
  const stored = records.read(key);
  const calls = Array.isArray(stored) ? stored.map((call) => shapedLike({ name: "", args: "" }, call)) : [];
  return calls.filter(({ name }) => name !== "").map(({ name, args }) => ({ name, args: tryParseJson(args) ?? {} }));
}

/** What was typed for one server's tools, in lasting storage. Values are kept as JSON text, so numbers stay whole. */
export function storedMemory(address: string, keepSecrets: boolean, clues: SecretClues = {}): Memory {
  const known = keepSecrets ? undefined : clues.known;
  const print = (value: Json) => printJson(keepSecrets ? value : withoutSecretMembers(value, clues));
  const maskItem = (item: string) => item.replace(/(?<=:).*/s, (name) => maskText(name, clues.known));
  const keysOf = (kind: Kind, item: string) =>
    recordsOf(kind, address, clues).flatMap((one) => (maskItem(one.item) === maskItem(item) ? one.key : []));

  /** Records under an earlier key go only once the new one is safe. */
  function write(kind: Kind, item: string, data: unknown) {
    const key = `${kind}/${encodeURIComponent(maskAddress(address.trim(), "", known))}/${maskItem(item)}`;
    records.write(key, data);
    if (JSON.stringify(records.read(key)) !== JSON.stringify(data)) return;
    for (const earlier of keysOf(kind, item)) if (earlier !== key) records.remove(earlier);
  }

  return {
    values(item) {
      const [key] = keysOf("values", item);
      return key === undefined ? undefined : tryParseJson(String(records.read(key)));
    },
    remember(item, value) {
      const text = printJson(value).length > MAX_VALUES_LENGTH ? undefined : print(value);
      if (text === undefined || text === "{}") keysOf("values", item).forEach(records.remove);
      else write("values", item, text);
    },
    calls: (item) => keysOf("calls", item).flatMap(readCalls),
    saveCalls: (item, calls) =>
      write(
        "calls",
        item,
        calls.map(({ name, args }): StoredCall => ({ name, args: print(args) })),
      ),
  };
}

/** Writes everything again without its secrets, once the user no longer wants them kept. */
export function scrubMemory(address: string): void {
  const configs = savedServers().flatMap(({ config }) => (config.address === address ? config : []));
  const clues = { known: secretsOfSettings(configs) };
  const memory = storedMemory(address, false, clues);
  for (const { item } of recordsOf("values", address, clues)) memory.remember(item, memory.values(item) ?? {});
  for (const { item } of recordsOf("calls", address, clues)) memory.saveCalls(item, memory.calls(item));
}
