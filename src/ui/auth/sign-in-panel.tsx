export function SignInPanel() {
  return <p>This server wants a sign-in.</p>;
}
