/** FNV-1a. */
function hash(text: string): string {
  let sum = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) sum = Math.imul(sum ^ text.charCodeAt(index), 0x01000193);
  return (sum >>> 0).toString(36);
}

export const slugOf = (name: string): string =>
  name
    .replace(/[^\w-]+/g, "-")
    .slice(0, 60)
    .replace(/^-+|-+$/g, "");

/** It depends on no other item, so a link outlives the next release. A hash tells apart names with one slug. */
export function anchorOf(noun: string, name: string): string {
  return /^[\w-]+$/.test(name) ? `${noun}-${name}` : [noun, slugOf(name), hash(name)].filter(Boolean).join("-");
}
