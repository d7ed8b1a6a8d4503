import { expect, test } from "vitest";
import { clientDocument, hostedFolder } from "./client-document";

test.each(["/loupe", "/loupe/", "/loupe/index.html"])("the copy at %s has one client id", (path) => {
  expect(JSON.parse(clientDocument(hostedFolder(`https://Tools.example:443${path}`)))).toMatchObject({
    client_id: "https://tools.example/loupe/client-metadata.json",
    redirect_uris: ["https://tools.example/loupe/oauth-callback.html"],
  });
});

test.each(["http://a.example/", "a.example", "https://me@a.example/", "https://a.example/?x", "https://a.example/#x"])(
  "%s cannot be part of a client id",
  (address) => expect(hostedFolder(address)).toBeUndefined(),
);
