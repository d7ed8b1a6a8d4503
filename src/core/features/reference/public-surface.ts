import { LIST_KINDS, LISTS } from "../../client/protocol/lists";
import { isSame } from "../../json/equal";
import { tryParseJson } from "../../json/parse";
import { printJson } from "../../json/print";
import { asObject, asString, type JsonObject } from "../../json/value";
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

/** The names of what `publicSurface` has changed. It may have taken an author's own example for a secret. */
export function alteredIn(shown: Surface, listed: Surface): string[] {
  const items = LIST_KINDS.flatMap((kind) =>
    (shown[kind] ?? [])
      .filter((item, index) => !isSame(item, listed[kind]?.[index]))
      .map((item) => asString(item[LISTS[kind].key]) ?? ""),
  );
  return shown.server?.instructions === listed.server?.instructions ? items : ["the instructions", ...items];
}
