const encoder = new TextEncoder();
const scratch = new Uint8Array(1 << 16);

/** The size of a text in UTF-8, without making a copy of it. */
export function byteLength(text: string): number {
  let bytes = 0;
  for (let done = 0; done < text.length;) {
    const { read, written } = encoder.encodeInto(done === 0 ? text : text.slice(done), scratch);
    done += read;
    bytes += written;
  }
  return bytes;
}

export const toBase64 = (text: string): string =>
  btoa(Array.from(encoder.encode(text), (byte) => String.fromCharCode(byte)).join(""));

/** One word of a POSIX shell command, whatever it holds. Control characters are spelt out, so none reaches a terminal. */
export function shellQuote(word: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  if (!/\p{Cc}/u.test(word)) return `'${word.replaceAll("'", "'\\''")}'`;
  const escaped = (char: string) =>
    Array.from(encoder.encode(char), (byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("");
  return `$'${word.replace(/[\p{Cc}\\'!]/gu, escaped)}'`;
}
