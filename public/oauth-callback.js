// Hands an authorization server's answer to the tab that waits for it: see src/ui/auth/popup.ts.
const answer = location.search;
history.replaceState(null, "", location.pathname);

const channel = new BroadcastChannel("mcp-loupe/oauth");
channel.onmessage = ({ data }) => {
  if (data.taken !== answer) return;
  document.querySelector("p").textContent = "Loupe has the answer. You can close this window.";
  close();
};
if (answer) channel.postMessage({ answer });
