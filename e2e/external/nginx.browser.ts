import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, test } from "../support/app";
import { listen } from "../support/listen";
import { brokenServer, expectMended, snippet } from "../support/mending";

/** nginx cannot report a port that it chose, so it listens on a Unix socket, and we pipe a port to that. */
async function startNginx(folder, location) {
  const socket = join(folder, "nginx.sock");
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  const server = `server { listen unix:${socket}; location / {\n${location}\n} }`;
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off; ${temporary.join(" ")} ${server} }`,
  );
  const child = spawn("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { stdio: "inherit" });
  const closed = once(child, "close");
  await expect.poll(() => existsSync(socket)).toBe(true);

  const front = await listen(() => {});
  front.server.removeAllListeners("connection").on("connection", (client) => {
    const inner = connect(socket).on("error", () => client.destroy());
    client
      .on("error", () => inner.destroy())
      .pipe(inner)
      .pipe(client);
  });
  return {
    url: front.url,
    async stop() {
      child.kill();
      front.server.close();
      await closed;
    },
  };
}

test("the nginx snippet mends a server whose CORS headers are wrong", async ({ app, started, folder }) => {
  const broken = await started(listen(brokenServer("origin-list")));
  const mended = await started(startNginx(folder, `proxy_pass ${broken.url};\n${snippet("nginx", app)}`));
  await expectMended(app, broken, mended);
});
