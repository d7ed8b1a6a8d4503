import { LIST_KINDS } from "../../client/protocol/lists";
import { tryParseJson } from "../../json/parse";
import { printJson } from "../../json/print";
import { asObject, type JsonObject } from "../../json/value";
import { maskText, type KnownSecrets } from "../../secrets";
import type { Surface } from "../compare/surface";

/** What a server offers, without the secrets and local paths that it repeats. */
export function publicSurface({ server, ...lists }: Surface, known: KnownSecrets, hide: (text: string) => string) {
  const clean = (text: string) => maskText(hide(text), known);
  const cleanObject = (value: JsonObject) => asObject(tryParseJson(clean(printJson(value)))) ?? {};
  const surface: Surface = {
    server: server && {
      ...server,
      info: cleanObject(server.info),
      instructions: server.instructions && clean(server.instructions),
    },
  };
  for (const kind of LIST_KINDS) surface[kind] = lists[kind]?.map(cleanObject);
  return surface;
}
