import { generate } from "selfsigned";

const LOOPBACK = {
  name: "subjectAltName",
  altNames: [
    { type: 2, value: "localhost" },
    { type: 7, ip: "127.0.0.1" },
  ],
};

/** A self-signed certificate for loopback. It is its own authority, and serves for a server or a client. */
export async function selfSigned(commonName = "localhost") {
  const extensions = [{ name: "basicConstraints", cA: true }, LOOPBACK];
  const pems = await generate([{ name: "commonName", value: commonName }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions,
  });
  return { key: pems.private, cert: pems.cert };
}
