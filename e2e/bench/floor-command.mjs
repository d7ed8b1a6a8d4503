// The least that any command must do to list a server's tools.
let id = 0;

async function request(method, params) {
  const body = JSON.stringify({ jsonrpc: "2.0", id: ++id, method, params });
  const headers = { "content-type": "application/json" };
  return (await (await fetch(process.argv[2], { method: "POST", headers, body })).json()).result;
}

await request("initialize", {});
for (const { name } of (await request("tools/list")).tools) console.log(name);
process.exit();
