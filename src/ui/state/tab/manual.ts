/** Every place in the manual that the app links to. A test follows each. */
export const MANUAL = {
  start: "manual/index.html",
  cors: "manual/guides/fix-cors.html",
  connecting: "manual/reference/connecting.html",
  signIn: "manual/reference/sign-in.html",
  model: "manual/guides/try-a-model.html",
};
