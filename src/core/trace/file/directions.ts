import { OPPOSITE, type Direction } from "../events";
import { idKey, type Message } from "../messages";

const FROM_SERVER =
  /^(sampling\/|elicitation\/|roots\/list$|notifications\/(message|progress|resources|tools|prompts|elicitation|subscriptions|tasks)\b)/;

/** Tells who sent each message in turn: by its method, or by the request that it answers. */
export function directionGuesser(): (message: Message | undefined, known?: Direction) => Direction {
  const asked = new Map<string | undefined, Direction[]>();
  return (message, known) => {
    const key = idKey(message?.id);
    const askers = asked.get(key) ?? [];
    if (message?.method === undefined) {
      // When both sides use an id, the later request is nested in the earlier, and is answered first.
      const asker = askers.pop();
      if (askers.length === 0) asked.delete(key);
      return known ?? OPPOSITE[asker ?? "out"];
    }
    const dir = known ?? (FROM_SERVER.test(message.method) ? "in" : "out");
    if (key !== undefined) asked.set(key, [...askers.filter((asker) => asker !== dir), dir]);
    return dir;
  };
}
